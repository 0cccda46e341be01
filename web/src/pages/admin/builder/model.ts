import type { Question, Questionnaire, Schemas, Step, Text } from "../../../api/types";
import { newID } from "../../../crypto/format";
import { isRecord } from "../../../crypto/kinds";

export const TYPES = [
  "short_text",
  "long_text",
  "number",
  "email",
  "date",
  "single_choice",
  "multiple_choice",
  "consent",
  "files",
  "group",
] as const;

export const MAX_NESTING = 3;

export const isChoice = (type: Question["type"]) => type === "single_choice" || type === "multiple_choice";
export const isText = (type: Question["type"]) => type === "short_text" || type === "long_text";

export const newQuestion = (id = newID()): Question => ({ id, type: "short_text", label: {} });
export const newStep = (id = newID(), questionID = newID()): Step => ({ id, questions: [newQuestion(questionID)] });

/** Changes a question's type, and keeps only the settings that the new type has. */
export function withType({ id, label, hint, required, show_if, ...rest }: Question, type: Question["type"]): Question {
  const question = { id, type, label, hint, required, show_if };
  if (isText(type)) return { ...question, min_length: rest.min_length, max_length: rest.max_length };
  if (isChoice(type)) return { ...question, options: rest.options ?? [1, 2].map(() => ({ id: newID(), label: {} })) };
  if (type !== "group") return question;
  return { ...question, repeatable: rest.repeatable ?? true, questions: rest.questions ?? [newQuestion()] };
}

/** Returns questions together with all that their groups hold. */
export const everyQuestion = (questions: Question[] = []): Question[] =>
  questions.flatMap((question) => [question, ...everyQuestion(question.questions)]);

/** Returns the questions that a later condition can depend on. What is inside a repeatable group has no one answer. */
export function decidingQuestions(questions: Question[]): Question[] {
  return questions.flatMap((question) => {
    if (question.type === "group") return question.repeatable ? [] : decidingQuestions(question.questions ?? []);
    return isChoice(question.type) || question.type === "consent" ? [question] : [];
  });
}

export const choiceKey = ({ question, option = "" }: Schemas["Choice"]) => `${question}/${option}`;

/** Returns a copy in which each text is replaced. */
export function rewriteTexts(questionnaire: Questionnaire, rewrite: (text: Text) => Text): Questionnaire {
  const holdsText = (key: string) => ["title", "description", "label", "hint"].includes(key);
  return JSON.parse(JSON.stringify(questionnaire), (key, value) =>
    holdsText(key) && isRecord(value) ? rewrite(value as Text) : value,
  );
}

export function textsOf(questionnaire: Questionnaire): Text[] {
  const of = (questions: Question[] = []): (Text | undefined)[] =>
    questions.flatMap(({ label, hint, options = [], questions }) => [
      label,
      hint,
      ...options.map((option) => option.label),
      ...of(questions),
    ]);
  return questionnaire.steps
    .flatMap(({ title, description, questions }) => [title, description, ...of(questions)])
    .filter((text) => text !== undefined);
}
