import { afterEach, expect, test, vi } from "vitest";
import { isKeptAwake, keepAwake } from "./awake";

afterEach(() => vi.useRealTimers());

test("a transfer keeps the page awake only while it moves", () => {
  vi.useFakeTimers();
  let sent = 0;
  void keepAwake(
    () => new Promise(() => {}),
    () => sent,
  );
  const after = (minutes) => vi.advanceTimersByTime(minutes * 60_000) && isKeptAwake();
  expect(after(14)).toBe(true);
  sent++;
  expect([after(14), after(14), after(1)]).toEqual([true, true, false]);
});
