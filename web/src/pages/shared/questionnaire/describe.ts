import type { Question, Questionnaire } from "../../../api/types";
import { isRecord } from "../../../crypto/kinds";
import { language, localized, t } from "../../../i18n";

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
  const labels = new Map<unknown, string>(question.options?.map(({ id, label }) => [id, localized(label)]));
  const optionLabel = (chosen: unknown) => labels.get(chosen) || asText(chosen);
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

const MAX_LINES = 2000;

/** Joins the lines past the limit into one, so that nothing is hidden and a page never has to draw 100,000 of them. */
export function fewLines(lines: Line[]): Line[] {
  if (lines.length <= MAX_LINES) return lines;
  const rest = lines.slice(MAX_LINES).map(({ label, text }) => `${label}: ${text}`);
  return [...lines.slice(0, MAX_LINES), { label: "…", text: rest.join("\n") }];
}

const TITLE_LENGTH = 160;

export function titleOf(answers: Record<string, unknown>, titleQuestion: string, none = t("answers.untitled")): string {
  const title = [answers[titleQuestion], ...Object.values(answers)].find(
    (value) => typeof value === "string" && value.trim(),
  );
  if (typeof title !== "string") return none;
  // A character can take two code units, and must not be cut in half.
  const characters = [...title.trim().slice(0, 2 * TITLE_LENGTH)];
  return characters.slice(0, TITLE_LENGTH).join("").replace(/\s+/g, " ");
}
