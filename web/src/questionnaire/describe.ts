import type { Question, Questionnaire } from "../api/types";
import { localized, t } from "../i18n";

/** One answer, worded for reading. */
export interface Line {
  label: string;
  text: string;
}

/** Answers come from the whistleblower, so any of them can have any shape. */
const asText = (value: unknown) => (typeof value === "string" ? value : (JSON.stringify(value) ?? ""));

function word(question: Question, value: unknown): string {
  if (question.type === "files" && Array.isArray(value)) return t("answers.files", { count: value.length });
  const option = question.options?.find(({ id }) => id === value);
  return option ? localized(option.label) : asText(value);
}

/** Words the answers in the questionnaire's order. An answer to no known question comes last, under its id. */
export function describeAnswers(questionnaire: Questionnaire, answers: Record<string, unknown>): Line[] {
  const unclaimed = new Map(Object.entries(answers));
  const lines: Line[] = [];
  for (const question of questionnaire.steps.flatMap((step) => step.questions)) {
    if (unclaimed.has(question.id))
      lines.push({ label: localized(question.label), text: word(question, unclaimed.get(question.id)) });
    unclaimed.delete(question.id);
  }
  for (const [label, value] of unclaimed) lines.push({ label, text: asText(value) });
  return lines.filter(({ text }) => text !== "");
}

const TITLE_LENGTH = 160;

export function titleOf(answers: Record<string, unknown>, titleQuestion: string): string {
  const title = [answers[titleQuestion], ...Object.values(answers)].find(
    (value) => typeof value === "string" && value.trim(),
  );
  return typeof title === "string" ? title.trim().slice(0, TITLE_LENGTH).replace(/\s+/g, " ") : t("answers.untitled");
}
