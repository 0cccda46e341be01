import { expect, test } from "vitest";
import { newAttempt } from "../../api/attempt";
import { Failure } from "../../failure";
import { Bulk } from "./bulk";

type Fate = "refused" | "cancelledBeforeSending" | "cancelledInFlight" | "lost";

/** Makes one try, in which each report is changed unless it has another fate. */
async function tryOnce(bulk: Bulk<number>, fates: Record<number, Fate> = {}) {
  const cancelling = new AbortController();
  const attempt = newAttempt(cancelling.signal);
  const tried: number[] = [];
  async function change(report: number) {
    tried.push(report);
    const fate = fates[report];
    if (fate === "cancelledInFlight" || fate === "lost") attempt.changes.unanswered.add({});
    if (fate?.startsWith("cancelled")) cancelling.abort();
    if (fate) throw new Failure({ refused: "not_found", lost: "network" }[fate as string] ?? "cancelled");
  }
  const ended = await bulk.run(change, attempt).then(
    () => "done",
    ({ code }) => code,
  );
  return { tried, ended, done: [...bulk.done], unsure: [...bulk.unsure], failed: [...bulk.failures.keys()] };
}

test.each<[Fate, object, number[]]>([
  ["cancelledBeforeSending", { tried: [1, 2], ended: "cancelled", done: [1], unsure: [], failed: [] }, [2, 3]],
  ["cancelledInFlight", { tried: [1, 2], ended: "cancelled", done: [1], unsure: [2], failed: [] }, [2, 3]],
  ["lost", { tried: [1, 2], ended: "network", done: [1], unsure: [2], failed: [] }, [2, 3]],
  ["refused", { tried: [1, 2, 3], ended: "some_left", done: [1, 3], unsure: [], failed: [2] }, [2]],
])("if the second of three is %s, the next try goes on with the rest", async (fate, first, rest) => {
  const bulk = new Bulk([1, 2, 3], () => {});
  expect(await tryOnce(bulk, { 2: fate })).toEqual(first);
  expect(await tryOnce(bulk)).toMatchObject({ tried: rest, ended: "done", unsure: [], failed: [] });
});

test("a refusal does not settle what an earlier try left unknown", async () => {
  const bulk = new Bulk([1, 2], () => {});
  await tryOnce(bulk, { 1: "lost" });
  expect(await tryOnce(bulk, { 1: "refused" })).toMatchObject({ done: [2], unsure: [1], failed: [] });
});

test("a single report fails with its own error", async () => {
  expect((await tryOnce(new Bulk([1], () => {}), { 1: "refused" })).ended).toBe("not_found");
});
