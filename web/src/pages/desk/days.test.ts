import { afterEach, expect, test, vi } from "vitest";
import { dayAfter, endOfDay } from "./days";

afterEach(() => vi.unstubAllEnvs());

test.each([
  ["America/Los_Angeles", "-07:00"],
  ["Asia/Kathmandu", "+05:45"],
  ["America/St_Johns", "-02:30"],
  ["Pacific/Kiritimati", "+14:00"],
  ["UTC", "+00:00"],
])("in %s, 30 June ends at %s, and 1 July follows", (zone, offset) => {
  vi.stubEnv("TZ", zone);
  expect(endOfDay("2027-06-30")).toBe(`2027-06-30T23:59:59${offset}`);
  expect(dayAfter(Date.parse(endOfDay("2027-06-30")), 1)).toBe("2027-07-01");
});
