// Puts a report's comments, messages, notes and files into one order.

import type { OpenedItem } from "../../../client/items";
import type { VerifiedReport } from "../../../client/report";
import { questionsOfFiles } from "./fileQuestions";

/** Files that one author added within this many milliseconds of the first are one entry, unless only some came with the report. */
const SENT_TOGETHER = 5 * 60_000;

export type TextEntry = { kind: "comment" | "message" | "note"; item: OpenedItem<"comment" | "message" | "note"> };

/** The item of an entry of files is the first of them. */
export type FilesEntry = { kind: "file"; item: OpenedItem<"file">; files: OpenedItem<"file">[] };

export type Entry = (TextEntry | FilesEntry) & { isNew: boolean };

/** An item whose sequence is malformed comes last. */
const placeOf = ({ item }: TextEntry | FilesEntry) => Number(item.stored.sequence) || Number.MAX_SAFE_INTEGER;

function belongTogether(earlier: Entry, later: Entry, inAnswers: Map<unknown, string>): boolean {
  const [one, other] = [earlier.item, later.item];
  return (
    earlier.isNew === later.isNew &&
    one.stored.author_key === other.stored.author_key &&
    inAnswers.has(one.stored.id) === inAnswers.has(other.stored.id) &&
    one.unverified === other.unverified &&
    Date.parse(other.stored.created_at) - Date.parse(one.stored.created_at) < SENT_TOGETHER
  );
}

/** Tells whether somebody else added an item after the sequence that the reader had reached. */
export const isNewAfter = ({ mine, stored }: Pick<OpenedItem<"file">, "mine" | "stored">, newAfter: number) =>
  !mine && stored.sequence > newAfter;

export function entriesOf(
  report: Pick<VerifiedReport, "items" | "questionnaire" | "answers">,
  newAfter: number,
): Entry[] {
  const { items } = report;
  const inAnswers = questionsOfFiles(report);
  const texts = (["comment", "message", "note"] as const).flatMap((kind) =>
    items[kind].map((item) => ({ kind, item })),
  );
  const files = items.file.map((item) => ({ kind: "file" as const, item, files: [item] }));
  const entries: Entry[] = [];
  for (const next of [...texts, ...files].sort((one, other) => placeOf(one) - placeOf(other))) {
    const [last, entry] = [entries.at(-1), { ...next, isNew: isNewAfter(next.item, newAfter) }];
    if (last?.kind === "file" && entry.kind === "file" && belongTogether(last, entry, inAnswers))
      last.files.push(entry.item);
    else entries.push(entry);
  }
  return entries;
}

/** Tells whether an entry is a message that was not delivered, and whose text has not been sent again since. */
export function awaitsResending({ kind, item }: Entry, entries: Entry[]): boolean {
  const { stored, content } = item;
  if (kind !== "message" || !stored.undelivered || content?.body === undefined) return false;
  return !entries.some(
    ({ item: later }) => later.mine && later.stored.sequence > stored.sequence && later.content?.body === content.body,
  );
}
