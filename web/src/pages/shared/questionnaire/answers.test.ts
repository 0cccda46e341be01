import { expect, test } from "vitest";
import { ask, collectAnswers, filesOnShow, hasProblems, isBlank } from "./answers";

const one = (question) => ({ steps: [{ id: "s", questions: [{ id: "q", label: {}, ...question }] }] });

test.each([
  [{ type: "number" }, "-1 234,50", true],
  [{ type: "number" }, "۱۲۳", true],
  [{ type: "number" }, "about 5", false],
  [{ type: "email" }, " ünï@example.org ", true],
  [{ type: "email" }, "name@example", false],
  [{ type: "short_text", max_length: 2 }, "🔒🔒", true],
  [{ type: "short_text", max_length: 2 }, "abc", false],
  [{ type: "long_text", min_length: 3 }, "ab", false],
  [{ type: "long_text", min_length: 3 }, "", true],
  [{ type: "short_text", required: true }, "  ", false],
  [{ type: "consent", required: true }, false, false],
  [{ type: "multiple_choice", required: true }, [], false],
])("%j takes %j: %s", (question, value, acceptable) => {
  expect(ask(one(question), { "/q": value }, []).some(hasProblems)).toBe(!acceptable);
});

test("what is hidden is neither checked nor sent, and hides what depends on it", () => {
  const after = (question, option) => ({ choices: [{ question, option }] });
  const questionnaire = {
    steps: [
      {
        id: "a",
        questions: [
          { id: "more", type: "consent" },
          { id: "kind", type: "single_choice", show_if: after("more") },
        ],
      },
      {
        id: "b",
        show_if: after("kind", "x"),
        questions: [
          { id: "proof", type: "files" },
          { id: "constructor", type: "short_text", required: true },
        ],
      },
    ],
  };
  const files = [{ id: "f", question: "/proof" }];
  const shown = ask(questionnaire, { "/more": true, "/kind": "x" }, files);
  expect([collectAnswers(shown), shown.some(hasProblems)]).toEqual([{ more: true, kind: "x", proof: ["f"] }, true]);
  const hidden = ask(questionnaire, { "/more": false, "/kind": "x" }, files);
  expect([collectAnswers(hidden), hidden.some(hasProblems), filesOnShow(hidden, files)]).toEqual([{}, false, []]);
});

test("each entry of a group has conditions of its own", () => {
  const questions = [
    { id: "paid", type: "consent" },
    { id: "sum", type: "number", show_if: { choices: [{ question: "paid" }] } },
  ];
  const values = { "/q": ["a", "b", "c"], "/q/a/paid": true, "/q/a/sum": "5", "/q/b/sum": "6" };
  expect(collectAnswers(ask(one({ type: "group", repeatable: true, questions }), values, []))).toEqual({
    q: [{ paid: true, sum: "5" }],
  });
});

test.each([
  ["an optional group's empty entry", false, {}, true],
  ["an optional group's begun entry", false, { "/q/0/role": "Clerk" }, false],
  ["a required group's only entry", true, {}, false],
  ["a required group's spare entry", true, { "/q": ["a", "b"], "/q/a/who": "Ann" }, true],
])("%s is checked only if it counts", (_what, required, values, acceptable) => {
  const questions = [
    { id: "who", type: "short_text", required: true },
    { id: "role", type: "short_text" },
  ];
  const steps = ask(one({ type: "group", repeatable: true, required, questions }), values, []);
  expect(steps.some(hasProblems)).toBe(!acceptable);
});

test("spaces and invisible marks are blank, and a single letter of any script is not", () => {
  expect(["", " ", "\u00a0\t", "\u200b\u2060", "\u3164", "\u2800", "\ufe0f"].filter((text) => !isBlank(text))).toEqual(
    [],
  );
  expect(["A", " 李 ", "ع", "\u200fא"].filter(isBlank)).toEqual([]);
});
