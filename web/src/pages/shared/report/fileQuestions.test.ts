import { expect, test } from "vitest";
import type { Questionnaire } from "../../../api/types";
import type { VerifiedReport } from "../../../client/report";
import { questionsOfFiles } from "./fileQuestions";

const files = (id: string, label: string) => ({ id, type: "files" as const, label: { en: label } });
const payment = { id: "payments", type: "group" as const, label: { en: "Payment" }, repeatable: true };
const questionnaire = {
  name: "",
  steps: [{ questions: [files("proof", "Evidence"), { ...payment, questions: [files("invoice", "Invoice")] }] }],
} as unknown as Questionnaire;
const of = (body: object) => [...questionsOfFiles({ questionnaire, answers: { body } as VerifiedReport["answers"] })];

test("a file is traced to its question and its entry", () => {
  expect(of({ proof: ["a"], payments: [{ invoice: ["b"] }, { invoice: ["c", "d"] }] })).toEqual([
    ["a", "Evidence"],
    ["b", "Payment 1 › Invoice"],
    ["c", "Payment 2 › Invoice"],
    ["d", "Payment 2 › Invoice"],
  ]);
});

test("answers of the wrong shape trace nothing", () => {
  expect(of({ proof: "a", payments: [null, 5, { invoice: { 0: "b" } }], stray: ["c"] })).toEqual([]);
});
