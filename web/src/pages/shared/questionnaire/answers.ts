// Works out from what has been typed which questions are on show, what their answers are, and what is wrong with them.

import type { Question, Questionnaire, Step } from "../../../api/types";
import { type Earlier, holds } from "../../../client/questions";
import { t } from "../../../i18n";
import { hasShortYear, plain } from "../../../typed";

/** A text, the chosen options' ids, a consent, or the keys of a group's entries. */
export type Value = string | string[] | boolean;

/** What has been typed so far, by a question's path. It keeps the answers to questions that are hidden for now. */
export type Values = Record<string, Value | undefined>;

export interface Attached {
  id: string;
  /** The path of the question that the file answers. */
  question: string | undefined;
}

/** A question that is on show. */
export interface Asked {
  question: Question;
  path: string;
  /** Undefined if it is unanswered. */
  answer: unknown;
  problem: string | undefined;
  entries: { key: string; asked: Asked[] }[];
}

export interface AskedStep {
  step: Step;
  asked: Asked[];
}

export const MAX_ENTRIES = 50;
const DEFAULT_MAX_LENGTH = { short: 1000, long: 100_000 };

// A number stays text as it was typed, since 1.234 means different things in different countries.
const FORMS = {
  number: /^[-+]? ?[.,٫]?\d[\d\s.,'’٫٬]*$/,
  email: /^[^\s@]+@[^\s@.]+(\.[^\s@.]+)+$/u,
  date: /^\d{4}-\d\d-\d\d$/,
};

/** Reports whether a text has only spaces and marks that show nothing, such as a Hangul filler or an empty Braille cell. */
export const isBlank = (text: string) => !/[^\s\p{Cc}\p{Cf}\p{M}\p{Default_Ignorable_Code_Point}\u2800]/u.test(text);

function problemWith(question: Question, answer: unknown): string | undefined {
  const { type } = question;
  if (answer === undefined)
    return question.required ? t(type === "consent" ? "form.consentRequired" : "form.required") : undefined;
  if (typeof answer !== "string" || type === "single_choice") return undefined;
  const length = [...answer].length;
  const limit = question.max_length || DEFAULT_MAX_LENGTH[type === "long_text" ? "long" : "short"];
  if (length > limit) return t("form.tooLong", { limit, count: length });
  if (length < (question.min_length ?? 0))
    return t("form.tooShort", { limit: question.min_length ?? 0, count: length });
  if (type === "date" && hasShortYear(answer)) return t("form.not.year");
  return (type === "number" || type === "email" || type === "date") && !FORMS[type].test(plain(answer))
    ? t(`form.not.${type}`)
    : undefined;
}

const answersOf = (asked: Asked[]) =>
  Object.fromEntries(asked.flatMap(({ question, answer }) => (answer === undefined ? [] : [[question.id, answer]])));

const isUnanswered = (asked: Asked[]) => asked.every(({ answer }) => answer === undefined);

/** Returns the steps and questions that are on show. With "any" for files, every question for files counts as answered. */
export function ask(questionnaire: Questionnaire, values: Values, files: Attached[] | "any"): AskedStep[] {
  function entriesOf(group: Question, path: string, earlier: Earlier): Asked["entries"] {
    const keys = values[path];
    return (Array.isArray(keys) && group.repeatable ? keys : ["0"]).map((key) => ({
      key,
      asked: askAll(group.questions ?? [], `${path}/${key}`, group.repeatable ? new Map(earlier) : earlier),
    }));
  }

  function answerTo(question: Question, path: string, entries: Asked["entries"]): unknown {
    const value = values[path];
    if (question.type === "group")
      return entries.map(({ asked }) => answersOf(asked)).filter((entry) => Object.keys(entry).length > 0);
    if (question.type === "files")
      return files === "any" || files.filter((file) => file.question === path).map(({ id }) => id);
    return typeof value === "string" ? !isBlank(value) && value.trim() : value;
  }

  function askAll(questions: Question[], parent: string, earlier: Earlier): Asked[] {
    return questions.flatMap((question) => {
      if (!holds(question.show_if, earlier)) return [];
      const path = `${parent}/${question.id}`;
      const entries = question.type === "group" ? entriesOf(question, path, earlier) : [];
      const given = answerTo(question, path, entries);
      const answer = !given || (Array.isArray(given) && given.length === 0) ? undefined : given;
      earlier.set(question.id, answer);
      // An entry that was left empty is not sent, so nothing is required of it unless the group needs one.
      if (question.repeatable && (answer || !question.required))
        for (const { asked } of entries)
          if (isUnanswered(asked)) for (const one of flatten(asked)) one.problem = undefined;
      return [{ question, path, answer, entries, problem: problemWith(question, answer) }];
    });
  }

  const earlier: Earlier = new Map();
  return questionnaire.steps.flatMap((step) => {
    const asked = holds(step.show_if, earlier) ? askAll(step.questions, "", earlier) : [];
    return asked.length > 0 ? [{ step, asked }] : [];
  });
}

const flatten = (asked: Asked[]): Asked[] =>
  asked.flatMap((one) => [one, ...one.entries.flatMap((entry) => flatten(entry.asked))]);

export const hasProblems = ({ asked }: AskedStep) => flatten(asked).some(({ problem }) => problem);

/** Returns the body of the answers item. */
export const collectAnswers = (steps: AskedStep[]): Record<string, unknown> =>
  answersOf(steps.flatMap(({ asked }) => asked));

/** Leaves out the files whose question is no longer on show. */
export function filesOnShow<File extends Attached>(steps: AskedStep[], files: File[]): File[] {
  const paths = new Set<unknown>(steps.flatMap(({ asked }) => flatten(asked)).map(({ path }) => path));
  return files.filter(({ question }) => paths.has(question));
}
