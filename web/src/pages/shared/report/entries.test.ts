import { expect, test } from "vitest";
import { entriesOf } from "./entries";

test("a file that is added soon after the report is not shown as part of it", () => {
  const file = ["a", "b", "later"].map((id, index) => ({
    mine: true,
    stored: { id, sequence: index + 2, created_at: "2026-01-01T12:00:00Z" },
  }));
  const report = {
    items: { comment: [], message: [], note: [], file },
    questionnaire: { steps: [{ questions: [{ id: "proof", type: "files", label: { en: "Proof" } }] }] },
    answers: { body: { proof: ["a", "b"] } },
  };
  expect(entriesOf(report, 0).map(({ files }) => files.map(({ stored }) => stored.id))).toEqual([
    ["a", "b"],
    ["later"],
  ]);
});
