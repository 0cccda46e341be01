import { expect, test } from "vitest";
import vectors from "../../../../../protocol/testdata/conditions.json";
import { ask } from "./answers";

/** Turns answers into what the form holds: a value for each path, and for a group the keys of its entries. */
const typedFrom = (given, parent = "") =>
  Object.entries(given).flatMap(([id, value]) => {
    const path = `${parent}/${id}`;
    if (typeof value[0] !== "object") return [[path, value]];
    return [[path, Object.keys(value)], ...value.flatMap((entry, key) => typedFrom(entry, `${path}/${key}`))];
  });

const idsOf = (asked) =>
  asked.flatMap(({ question, entries }) => [question.id, ...entries.flatMap((entry) => idsOf(entry.asked))]);

test.each(vectors.cases)("conditions: $name", ({ given, asked }) => {
  const steps = ask(vectors.questionnaire, Object.fromEntries(typedFrom(given)), []);
  expect(steps.flatMap((step) => idsOf(step.asked))).toEqual(asked);
});
