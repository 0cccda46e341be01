// What the inbox knows of each report once it is decrypted. It stays in memory, and goes with the session.

import type { Summary } from "../../api/types";
import { openAnswers, openLabels } from "../../client/items";
import { openForSearch } from "../../client/report";
import type { Session } from "../../client/session";
import { Failure } from "../../failure";
import { language, t, textLanguages } from "../../i18n";
import { inLanguages } from "../../i18n/languages";
import { describeAnswers, titleOf } from "../shared/questionnaire/describe";
import { fold } from "../shared/staff/search";
import { labelText } from "./labels";

/** Stops a server from paging for ever. */
const MAX_PAGES = 10_000;
/** Keeps the worker busy, without a whole page being copied to it in one task. */
const OPENED_AT_ONCE = 10;

export interface Row {
  summary: Summary;
  /** Undefined if the answers do not open. */
  title: string | undefined;
  labels: string[];
}

interface Memory {
  titles: Map<string, string | undefined>;
  /** Each report's folded text, and the state of the report that it was taken from. */
  texts: Map<string, { version: string; text: string }>;
}

const memories = new WeakMap<Session, Memory>();

function memoryOf(session: Session): Memory {
  const memory = memories.get(session) ?? { titles: new Map(), texts: new Map() };
  memories.set(session, memory);
  return memory;
}

async function openRow(session: Session, summary: Summary): Promise<Row> {
  const { titles } = memoryOf(session);
  if (!titles.has(summary.id)) {
    const body = (await openAnswers(session, summary)).content?.body;
    titles.set(summary.id, body && titleOf(body, summary.title_question, ""));
  }
  const labels = await openLabels(session, summary);
  const title = titles.get(summary.id);
  return {
    summary,
    labels: labels.flatMap((label) => labelText(label) ?? []),
    get title() {
      return title === "" ? t("answers.untitled") : title;
    },
  };
}

/** Loads the whole inbox, and passes on the rows so far after each page. */
export async function loadRows(session: Session, signal: AbortSignal, onRows: (rows: Row[]) => void): Promise<void> {
  const rows: Row[] = [];
  let cursor = "";
  for (let page = 0; page < MAX_PAGES; page++) {
    const { reports, next } = await session.request("GET /reports", { query: { cursor } }, { signal });
    const wellFormed = reports.map((summary) => ({ labels: [], authors: [], recipient_ids: [], ...Object(summary) }));
    for (let at = 0; at < wellFormed.length && !signal.aborted; at += OPENED_AT_ONCE) {
      const batch = wellFormed.slice(at, at + OPENED_AT_ONCE);
      rows.push(...(await Promise.all(batch.map((summary) => openRow(session, summary)))));
    }
    if (signal.aborted) throw new Failure("cancelled");
    onRows([...rows]);
    if (!next) return;
    cursor = next;
  }
}

/** Chosen options are searched in the words that the page shows for them. */
const versionOf = ({ last_sequence }: Summary) => `${last_sequence} ${language}`;

/** Returns a report's folded answers and conversation, if they have been fetched since it last changed. */
export function textOf(session: Session, { summary }: Row): string | undefined {
  const known = memoryOf(session).texts.get(summary.id);
  return known?.version === versionOf(summary) ? known.text : undefined;
}

/** Fetches and decrypts a report for searching. The server is not told what is searched for, and nothing is marked read. */
export async function fetchText(session: Session, { summary }: Row): Promise<void> {
  // The questions in every language can outweigh all the rest.
  const query = inLanguages(textLanguages);
  const { questionnaire, answers, items } = await openForSearch(session, summary.id, query);
  const texts = [
    ...describeAnswers(questionnaire, answers.body ?? {}).map(({ text }) => text),
    ...[...items.comment, ...items.message, ...items.note].map(({ content }) => content?.body),
    ...items.file.map(({ content }) => content?.body?.name),
  ];
  memoryOf(session).texts.set(summary.id, { version: versionOf(summary), text: fold(texts.join("\n")) });
}
