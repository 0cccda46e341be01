import { afterEach, expect, test, vi } from "vitest";
import { Failure } from "../../../failure";
import { probeBriefly, probeFully } from "./probe";

const MiB = 2 ** 20;
const { signal } = new AbortController();

afterEach(() => vi.useRealTimers());

const limitedTo = (limit, code = "proxy_limit") => ({
  request: vi.fn(async (_route, { body }) => {
    if (body.length > limit) throw new Failure(code);
  }),
});

test.each([
  [MiB, "proxy_limit", "noFiles", "noFiles"],
  [MiB, "cut_off", "noFiles", "noFiles"],
  [8 * MiB - 1, "proxy_limit", "files", "noLargest"],
  [8 * MiB, "proxy_limit", "files", "all"],
])("a limit of %d that shows as %s", async (limit, code, briefly, fully) => {
  expect(await probeBriefly(limitedTo(limit, code), signal)).toBe(briefly);
  expect(await probeFully(limitedTo(limit, code), signal, () => {})).toBe(fully);
});

test("a lost connection is no finding", async () => {
  expect(await probeBriefly(limitedTo(0, "network"), signal)).toBeUndefined();
  await expect(probeFully(limitedTo(0, "network"), signal, () => {})).rejects.toMatchObject({ code: "network" });
});

test("on a slow link, the test that nobody asked for gives up", async () => {
  vi.useFakeTimers();
  const request = (_route, _input, options) =>
    new Promise((_, reject) => options.signal.addEventListener("abort", () => reject(new Failure("cancelled"))));
  const probing = probeBriefly({ request }, signal);
  vi.advanceTimersByTime(4000);
  expect(await probing).toBeUndefined();
});
