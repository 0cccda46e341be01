import type { Question } from "../api/types";
import { t } from "../i18n";
import type { Upload } from "../report/upload";

/** What has been typed or chosen so far, by question id. */
export type Values = Record<string, string | undefined>;

const DEFAULT_MAX_LENGTH = { short_text: 1000, long_text: 100_000 };

function answerTo(question: Question, values: Values, files: Upload[]): string | string[] | undefined {
  const answer =
    question.type === "files"
      ? files.filter((file) => file.question === question.id).map(({ id }) => id)
      : values[question.id]?.trim();
  return answer?.length ? answer : undefined;
}

function problemWith(question: Question, answer: string | string[] | undefined): string | undefined {
  if (answer === undefined) return question.required ? t("form.required") : undefined;
  if (question.type !== "short_text" && question.type !== "long_text") return undefined;
  const limit = question.max_length || DEFAULT_MAX_LENGTH[question.type];
  const length = [...answer].length;
  return length > limit ? t("form.tooLong", { limit, length }) : undefined;
}

/** Returns a message for each question whose answer is not acceptable. */
export function findProblems(questions: Question[], values: Values, files: Upload[]): Map<string, string> {
  const problems = new Map<string, string>();
  for (const question of questions) {
    const problem = problemWith(question, answerTo(question, values, files));
    if (problem) problems.set(question.id, problem);
  }
  return problems;
}

/** Returns the body of the answers item. */
export function collectAnswers(questions: Question[], values: Values, files: Upload[]): Record<string, unknown> {
  return Object.fromEntries(questions.map((question) => [question.id, answerTo(question, values, files)]));
}
