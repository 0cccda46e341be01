import { expect, test } from "vitest";
import { arrivalsAfter, isShownOn, type Part, readUpTo } from "./arrivals";

const [SENT, LATER] = ["2027-01-01T10:00:00Z", "2027-01-02T10:00:00Z"];
const item = (sequence: number, created_at = LATER, mine = false) => ({ stored: { sequence, created_at }, mine });
const report = (state: "pending" | "denied" = "denied") => ({
  stored: { created_at: SENT, identity: { request: { id: "", state, sequence: 8 } } },
  items: {
    file: [item(2, SENT), item(4)],
    comment: [item(3, LATER, true), item(5)],
    message: [item(6)],
    note: [item(7)],
  },
});

test.each<[number, Part[], number]>([
  [0, ["history"], 0],
  [0, ["conversation"], 0],
  [0, ["answers"], 3],
  [0, ["answers", "files"], 4],
  [0, ["answers", "conversation"], 8],
  [5, ["answers", "files", "history"], 5],
  [7, [], 7],
  [7, ["history"], 8],
])("from the mark %i, the tabs %j read up to %i", (mark, parts, expected) => {
  const unseen = arrivalsAfter(mark, report()).filter((arrival) => !parts.some((part) => isShownOn(part, arrival)));
  expect(readUpTo(8, unseen)).toBe(expected);
});

test("a request is news only once it is decided", () => {
  expect(arrivalsAfter(7, report("pending"))).toEqual([]);
  expect(arrivalsAfter(7, report())).toEqual([{ sequence: 8, kind: "decision" }]);
});
