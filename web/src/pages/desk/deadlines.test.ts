import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { setMessages } from "../../i18n";
import english from "../../i18n/staff/en.json";
import { deadlineInWords, hasOneReader, nextDeadline } from "./deadlines";

vi.mock("../../api/site", () => ({ serverTime: () => Date.parse("2027-03-27T12:00:00+01:00") }));

beforeEach(() => {
  vi.stubEnv("TZ", "Europe/Berlin");
  setMessages({ language: "en", textLanguages: ["en"] }, english);
});
afterEach(() => vi.unstubAllEnvs());

test.each([
  ["2027-04-03T12:00:00+02:00", "7 days left", "later"],
  ["2027-03-30T00:30:00+02:00", "3 days left", "later"],
  ["2027-03-28T00:30:00+01:00", "1 day left", "soon"],
  ["2027-03-27T23:00:00+01:00", "Due today", "soon"],
  ["2027-03-27T11:00:00+01:00", "Late since today", "overdue"],
  ["2027-03-25T23:00:00+01:00", "2 days late", "overdue"],
])("an acknowledgement due at %s reads %j and is %s", (acknowledge_due_at, words, state) => {
  const deadline = nextDeadline({ status: "open", acknowledge_due_at });
  expect(deadline && [deadlineInWords(deadline), deadline.state]).toEqual([words, state]);
});

test("a disabled colleague is no reader", () => {
  expect(hasOneReader({ recipient_ids: ["me", "other"] })).toBe(false);
  expect(hasOneReader({ recipient_ids: ["me", "other"], disabled_recipient_ids: ["other"] })).toBe(true);
});
