import type { Question, Questionnaire } from "../api/types";
import { isRecord } from "../crypto/bodies";
import { language, localized, t } from "../i18n";

/** One answer, worded for reading. */
export interface Line {
  label: string;
  text: string;
}

/** Answers come from the whistleblower, so any of them can have any shape. */
const asText = (value: unknown) => (typeof value === "string" ? value : (JSON.stringify(value) ?? ""));

function word(question: Question, value: unknown): string {
  if (question.type === "files" && Array.isArray(value)) return t("answers.files", { count: value.length });
  if (question.type === "consent" && typeof value === "boolean")
    return t(value ? "answers.agreed" : "answers.notAgreed");
  const optionLabel = (chosen: unknown) =>
    localized(question.options?.find(({ id }) => id === chosen)?.label) || asText(chosen);
  return question.options ? [value].flat().map(optionLabel).join("\n") : asText(value);
}

function describe(questions: Question[], answers: Record<string, unknown>, prefix: string): Line[] {
  const unclaimed = new Map(Object.entries(answers));
  const lines = questions.flatMap((question) => {
    const value = unclaimed.get(question.id);
    if (!unclaimed.delete(question.id)) return [];
    const label = prefix + localized(question.label);
    if (question.type !== "group" || !Array.isArray(value) || !value.every(isRecord))
      return [{ label, text: word(question, value) }];
    return value.flatMap((entry, index) =>
      describe(question.questions ?? [], entry, `${label}${question.repeatable ? ` ${index + 1}` : ""} › `),
    );
  });
  const strays = [...unclaimed].map(([id, value]) => ({ label: prefix + id, text: asText(value) }));
  return [...lines, ...strays].filter(({ text }) => text !== "");
}

/** Words the answers in the questionnaire's order. An answer to no known question comes last, under its id. */
export function describeAnswers(questionnaire: Questionnaire, answers: Record<string, unknown>): Line[] {
  return describe(
    questionnaire.steps.flatMap((step) => step.questions),
    answers,
    "",
  );
}

export function describeIdentity(identity: Record<string, unknown>): Line[] {
  const fields = (["name", "contact"] as const).map((id) => ({
    id,
    type: "short_text" as const,
    label: { [language]: t(`identity.${id}`) },
  }));
  return describe(fields, identity, "");
}

const TITLE_LENGTH = 160;

export function titleOf(answers: Record<string, unknown>, titleQuestion: string): string {
  const title = [answers[titleQuestion], ...Object.values(answers)].find(
    (value) => typeof value === "string" && value.trim(),
  );
  return typeof title === "string" ? title.trim().slice(0, TITLE_LENGTH).replace(/\s+/g, " ") : t("answers.untitled");
}
