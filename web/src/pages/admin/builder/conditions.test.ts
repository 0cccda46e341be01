import { expect, test } from "vitest";
import type { Question, Schemas } from "../../../api/types";
import { deadConditions } from "./conditions";

type Condition = Schemas["Condition"];

/** Reads "a.1 b" as option 1 of question a, and the consent b. */
const any = (choices: string): Condition => ({
  choices: choices.split(" ").map((choice) => {
    const [question = "", option] = choice.split(".");
    return { question, option };
  }),
});
const all = (choices: string): Condition => ({ ...any(choices), all: true });

const options = ["1", "2"].map((id) => ({ id, label: {} }));
const ofType =
  (type: Question["type"], more: Partial<Question> = {}) =>
  (id: string, show_if?: Condition): Question => ({ id, type, label: {}, show_if, ...more });
const single = ofType("single_choice", { options });
const multiple = ofType("multiple_choice", { options });
const consent = ofType("consent");
const text = ofType("short_text");
const group = (questions: Question[], more?: Partial<Question>) => ofType("group", { questions })("g", more?.show_if);
const repeated = (questions: Question[]) => ({ ...group(questions), repeatable: true });

const found = (...steps: { show_if?: Condition; questions: Question[] }[]) =>
  deadConditions({ name: "", steps: steps.map((step, index) => ({ id: `step${index}`, ...step })) })
    .map(({ owner, reason }) => `${owner.id} ${reason}`)
    .join(", ");

test.each<[string, Question[], string]>([
  ["a removed question", [text("x", any("a.1"))], "x questionRemoved"],
  ["a removed option", [single("a"), text("x", any("a.1 a.3"))], "x optionRemoved"],
  ["a choice that became a text", [text("a"), text("x", any("a.1"))], "x otherType"],
  ["a consent that became a choice", [single("a"), text("x", any("a"))], "x otherType"],
  ["a later question", [text("x", any("a.1")), single("a")], "x later"],
  ["its own answer", [single("a", any("a.1"))], "a later"],
  ["an answer inside itself", [group([single("a")], { show_if: any("a.1") })], "g later"],
  ["an answer in a repeatable group", [repeated([single("a")]), text("x", any("a.1"))], "x repeated"],
  ["two options of a single choice", [single("a"), text("x", all("a.1 a.2"))], "x twoOptions"],
  [
    "another option than its group",
    [single("a"), group([text("x", any("a.2"))], { show_if: any("a.1") })],
    "x contradiction",
  ],
  [
    "answers on two branches",
    [single("a"), consent("b", any("a.1")), consent("c", any("a.2")), text("x", all("b c"))],
    "x contradiction",
  ],
  ["only what is dead already", [single("a"), consent("b", all("a.1 a.2")), text("x", any("b"))], "b twoOptions"],
  ["either option of a single choice", [single("a"), text("x", any("a.1 a.2"))], ""],
  ["two options of a multiple choice", [multiple("a"), text("x", all("a.1 a.2"))], ""],
  ["an answer in its own entry", [repeated([single("a"), text("x", any("a.1"))])], ""],
  ["an answer in a plain group", [group([single("a")]), text("x", any("a.1"))], ""],
  [
    "what only a second alternative allows",
    [single("a"), consent("b", any("a.1 a.2")), consent("c", any("a.2")), text("x", all("b c"))],
    "",
  ],
])("a condition on %s", (_, questions, expected) => expect(found({ questions })).toBe(expected));

test("a step's condition counts for the step and for its questions", () => {
  expect(found({ show_if: any("a.1"), questions: [single("a")] })).toBe("step0 later");
  const second = { show_if: any("a.1"), questions: [text("x", any("a.2"))] };
  expect(found({ questions: [single("a")] }, second)).toBe("x contradiction");
});

test("a search that would take too long ends, and lets the condition pass", () => {
  const ids = Array.from({ length: 60 }, (_, index) => `q${index}`);
  const branching = ids.flatMap((id) => [single(id), consent(`${id}c`, any(`${id}.1 ${id}.2`))]);
  const opposed = [single("a"), consent("b", any("a.1")), consent("c", any("a.2"))];
  const last = text("x", all(`${ids.map((id) => `${id}c`).join(" ")} b c`));
  expect(found({ questions: [...branching, ...opposed, last] })).toBe("");
});
