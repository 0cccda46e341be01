// The two things that a reader's browser makes of a report: a head for its row, and a text for searching.

import type { Questionnaire, Summary } from "../../../api/types";
import type { OpenedItem } from "../../../client/items";
import type { VerifiedReport } from "../../../client/report";
import type { Session } from "../../../client/session";
import { language, t } from "../../../i18n";
import { describeAnswers, titleOf } from "../../shared/questionnaire/describe";
import { fold } from "../../shared/staff/search";

// With six bytes of JSON for each UTF-16 unit, a head and a text still fit their entry.
const MAX_LABELS = 20;
const MAX_LABEL_LENGTH = 100;
export const MAX_TEXT_LENGTH = 40_000;

export interface Head {
  /** It was read from imported plaintext, and so must not be shown for an encrypted report. */
  legacy: boolean;
  /** Null if the answers do not open, and absent if they were too large to fetch for it. */
  title?: string | null;
  labels: { text: string; unverified?: true }[];
  /** The labels that it was made from. Absent if they have to be checked again. */
  label_sequences?: number[];
  /** The site keys that the labels' authors were checked against. */
  pins: string;
}

export interface SearchText {
  legacy: boolean;
  last_sequence: number;
  /** Chosen options are searched in the words that the page shows for them. */
  language: string;
  folded: string;
  /** The report goes on after this text. */
  cut: boolean;
}

export interface OpenedReport extends Pick<VerifiedReport, "answers" | "items"> {
  stored: Summary;
  questionnaire: Questionnaire;
}

export const pinsOf = (session: Session) => [...new Set(session.pins)].sort().join();

export function makeHead(
  session: Session,
  { legacy, title_question }: Pick<Summary, "legacy" | "title_question">,
  answers: { body?: Record<string, unknown> } | undefined,
  labels: OpenedItem<"label">[],
): Head {
  return {
    legacy: Boolean(legacy),
    title: answers && (answers.body ? titleOf(answers.body, title_question, "") : null),
    labels: labels
      .flatMap(({ content, unverified }) =>
        content?.body ? { text: content.body.slice(0, MAX_LABEL_LENGTH), unverified: unverified || undefined } : [],
      )
      .slice(0, MAX_LABELS),
    label_sequences: labels.slice(0, 2 * MAX_LABELS).map(({ stored }) => Number(stored.sequence)),
    pins: labels.length > 0 ? pinsOf(session) : "",
  };
}

export function makeText({ stored, questionnaire, answers, items }: OpenedReport, maxLength: number): SearchText {
  const whole = [
    ...describeAnswers(questionnaire, answers.body ?? {}).map(({ text }) => text),
    ...items.file.map(({ content }) => content?.body?.name),
    ...[...items.comment, ...items.message, ...items.note].map(({ content }) => content?.body),
  ].join("\n");
  // Folding can make a text longer.
  const folded = fold(whole.slice(0, maxLength));
  return {
    legacy: Boolean(stored.legacy),
    last_sequence: Number(stored.last_sequence ?? 0),
    language,
    folded: folded.slice(0, maxLength),
    cut: Math.max(whole.length, folded.length) > maxLength,
  };
}

export function titleIn({ title }: Head): string {
  if (title === undefined) return t("inbox.large");
  return title === null ? t("inbox.unreadable") : title || t("answers.untitled");
}

/** A label is shown without its author, so its own text must say when they are unverified. */
export const labelsIn = (head: Head | undefined) =>
  (head?.labels ?? []).map(({ text, unverified }) => (unverified ? `${t("item.unverified")}: ${text}` : text));
