// What one session knows of its reports' contents. It takes that from stored entries where they are current, and
// otherwise opens the report and stores a new entry.

import type { Options } from "../../../api/request";
import type { Schemas, Summary } from "../../../api/types";
import { Entries } from "../../../client/entries";
import { openAnswers, openLabels } from "../../../client/items";
import { openForSearch } from "../../../client/report";
import type { Session } from "../../../client/session";
import { stopIfAborted } from "../../../client/transfer/running";
import { hasCode } from "../../../failure";
import { language, textLanguages } from "../../../i18n";
import { inLanguages } from "../../../i18n/languages";
import { type Head, MAX_TEXT_LENGTH, makeHead, makeText, type OpenedReport, pinsOf, type SearchText } from "./head";
import { listOf, ROWS_PER_PAGE, type Row } from "./rows";

/** Hides Tor's round trips without crowding out what the person opens meanwhile. */
const FETCHES_AT_ONCE = 4;
/** A larger report is fetched for searching only if the person asks for that. */
const MAX_FETCHED_SIZE = 512 << 10;

/** Hears how far the work has come, from 0 to 1. */
type OnProgress = (done: number) => void;

export class Contents {
  readonly entries: Entries;
  private readonly session: Session;
  private readonly heads = new Map<string, Head>();
  private readonly texts = new Map<string, SearchText>();
  private readonly fetched = { heads: false, texts: false };

  constructor(session: Session) {
    this.session = session;
    this.entries = new Entries(session);
  }

  /** Its labels can be out of date. */
  headOf(row: Pick<Row, "id" | "legacy">): Head | undefined {
    const head = this.heads.get(row.id);
    return head?.legacy === Boolean(row.legacy) ? head : undefined;
  }

  /** It can lack the latest items. */
  textOf(row: Pick<Row, "id" | "legacy">): SearchText | undefined {
    const text = this.texts.get(row.id);
    return text?.legacy === Boolean(row.legacy) ? text : undefined;
  }

  hasCurrentHead(row: Row): boolean {
    return this.headOf(row)?.label_sequences?.join() === row.label_sequences.join();
  }

  /** Says why a search does not cover all of a report, if it does not. */
  gapIn(row: Row): "long" | "missing" | undefined {
    if (this.hasCurrentText(row)) return this.textOf(row)?.cut ? "long" : undefined;
    return row.size > MAX_FETCHED_SIZE ? "long" : "missing";
  }

  /** Takes what is not known yet from stored entries. */
  async take(entries: Schemas["InboxEntry"][]): Promise<void> {
    const [heads, texts] = await Promise.all([this.entries.open("head", entries), this.entries.open("text", entries)]);
    const pins = pinsOf(this.session);
    for (const [id, head] of heads as [string, Head][]) {
      const isSettled = head.labels.every(({ unverified }) => !unverified && head.pins === pins);
      if (this.heads.get(id)?.title === undefined)
        this.heads.set(id, isSettled ? head : { ...head, label_sequences: undefined });
    }
    for (const [id, text] of texts as [string, SearchText][]) if (!this.texts.has(id)) this.texts.set(id, text);
  }

  /** Fetches the stored entries of a whole inbox, unless this session has done so. */
  async takeAll(rows: Row[], parts: "heads" | "texts", options: Options, onProgress: OnProgress): Promise<void> {
    if (this.fetched[parts] || this.fetched.texts) return;
    let count = 0;
    const ids = rows.map(({ id }) => id);
    for await (const page of this.entries.pages(ids, parts === "texts", options)) {
      await this.take(page);
      count += page.length;
      onProgress(count / rows.length);
    }
    this.fetched[parts] = true;
  }

  /** Opens the titles and labels of the rows that lack a current head. */
  async completeHeads(rows: Row[], options: Options, onProgress: OnProgress): Promise<void> {
    const missing = rows.filter((row) => !this.hasCurrentHead(row));
    let count = 0;
    for (let at = 0; at < missing.length; at += ROWS_PER_PAGE) {
      const asked = new Set(missing.slice(at, at + ROWS_PER_PAGE).map(({ id }) => id));
      const reply = await this.session
        .request("GET /inbox/headings", { query: { ids: [...asked] } }, options)
        .catch((error) => {
          // They have all gone since they were listed.
          if (hasCode(error, "not_found")) return undefined;
          throw error;
        });
      const opening = listOf(reply?.headings)
        .filter((heading) => asked.delete(heading?.id))
        .map((heading) => this.openHeading(heading).then(() => onProgress(++count / missing.length)));
      await Promise.all(opening);
      stopIfAborted(options.signal);
      if (this.entries.hasBatch) void this.entries.save();
    }
  }

  /**
   * Fetches and opens the reports that lack a current text. One that fails does not stop the others. The server is not
   * told what is searched for, and nothing is marked read.
   */
  async completeTexts(rows: Row[], inFull: boolean, options: Options, onProgress: OnProgress): Promise<void> {
    const missing = rows.filter((row) => this.gapIn(row) === "missing" || (inFull && this.gapIn(row)));
    const total = missing.length;
    // The questions in every language can outweigh all the rest.
    const query = inLanguages(textLanguages);
    const lane = async () => {
      for (let row = missing.pop(); row && !options.signal?.aborted; row = missing.pop()) {
        await openForSearch(this.session, row.id, query, options)
          .then((report) => {
            this.learn(report);
            if (inFull) this.texts.set(report.stored.id, makeText(report, Number.POSITIVE_INFINITY));
          })
          .catch(() => {});
        onProgress(1 - missing.length / total);
        if (this.entries.hasBatch) void this.entries.save();
      }
    };
    await Promise.all(Array.from({ length: FETCHES_AT_ONCE }, lane));
    stopIfAborted(options.signal);
  }

  /** Takes the head and the text of a report that has been opened, unless they are known. */
  learn(report: OpenedReport): void {
    const { stored, answers, items } = report;
    const head = makeHead(this.session, stored, answers, items.label);
    const isKnown = JSON.stringify(head) === JSON.stringify(this.headOf(stored));
    const text = makeText(report, MAX_TEXT_LENGTH);
    // The server may have left an item out of the reply that the known text was made from.
    if (isKnown && this.hasCurrentText(stored) && this.textOf(stored)?.folded.startsWith(text.folded)) return;
    this.texts.set(stored.id, text);
    this.keep(stored.id, head, text);
  }

  private hasCurrentText(report: Pick<Summary, "id" | "last_sequence"> & Pick<Row, "legacy">): boolean {
    const text = this.textOf(report);
    return text?.last_sequence === (report.last_sequence ?? 0) && text.language === language;
  }

  private keep(id: string, head: Head, text?: SearchText): void {
    this.heads.set(id, head);
    this.entries.add(id, { head, text, labelSequences: head.label_sequences ?? [] });
  }

  private async openHeading(heading: Schemas["Heading"]): Promise<void> {
    // A heading has every field of a summary that opening these items reads.
    const stored = { ...heading, labels: listOf(heading.labels), authors: listOf(heading.authors) } as Summary;
    const knownTitle = this.headOf(stored)?.title;
    try {
      const answers = heading.large ? undefined : ((await openAnswers(this.session, stored)).content ?? {});
      const head = makeHead(this.session, stored, answers, await openLabels(this.session, stored));
      this.keep(heading.id, answers ? head : { ...head, title: knownTitle });
    } catch {
      this.heads.set(heading.id, { legacy: Boolean(heading.legacy), title: knownTitle ?? null, labels: [], pins: "" });
    }
  }
}
