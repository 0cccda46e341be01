import { expect, test } from "vitest";
import { datesAfter } from "./dates";

const channel = { access_days: 15, acknowledge_days: 7, feedback_months: 3 };

test.each([
  ["2027-03-01", "2027-03-16", "2027-03-08", "2027-06-08"],
  ["2026-11-23", "2026-12-08", "2026-11-30", "2027-02-28"],
  ["2027-11-23", "2027-12-08", "2027-11-30", "2028-02-29"],
])("the dates of a report sent on %s", (sent, ...days) => {
  const time = "T23:30:00.000Z";
  expect(Object.values(datesAfter(Date.parse(sent + time), channel))).toEqual(days.map((day) => day + time));
});

test("malformed numbers give no date, and no error", () => {
  expect(datesAfter(0, { ...channel, feedback_months: 1e20 }).feedback).toBe("");
});
