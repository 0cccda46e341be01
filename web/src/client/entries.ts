// A recipient's encrypted entries on the server. They only save time: one that is missing or does not open is made again.

import { IN_BACKGROUND, type Options, UNATTENDED } from "../api/request";
import { serverTime } from "../api/site";
import type { Schemas } from "../api/types";
import type { Part } from "../crypto/entries";
import type { Session } from "./session";

type Entry = Schemas["InboxEntry"];

export interface NewEntry {
  head: object;
  text?: object;
  /** The labels that the head was made from. */
  labelSequences: number[];
}

/** A request ends at whichever it reaches first. The server takes the largest entry on top of that size. */
const SAVED_AT_ONCE = 100;
const SAVED_BYTES = 1 << 20;

export class Entries {
  private readonly session: Session;
  /** The sealed key as the server last showed it, which is empty if it has none. */
  storedKey: string | undefined;
  private readonly unsaved = new Map<string, NewEntry>();
  private saving: Promise<void> | undefined;

  constructor(session: Session) {
    this.session = session;
  }

  /** Returns the bodies of those that open, with their reports' ids. */
  async open(part: Part, entries: Entry[]): Promise<[string, unknown][]> {
    const sealed = entries.flatMap((entry): [string, string][] => {
      const data = entry?.[`enc_${part}`];
      return data ? [[String(entry.report_id), String(data)]] : [];
    });
    if (!this.storedKey || sealed.length === 0) return [];
    const bodies = await this.session.vault.call("openEntries", this.storedKey, part, sealed);
    return sealed.flatMap(([id], index): [string, unknown][] => (bodies[index] ? [[id, bodies[index]]] : []));
  }

  /** Fetches the entries of these reports page by page. A page with none that is new ends it, so no server can page for ever. */
  async *pages(reportIDs: string[], texts: boolean, options: Options): AsyncGenerator<Entry[]> {
    const awaited = new Set(reportIDs);
    for (let cursor = ""; this.storedKey && awaited.size > 0; ) {
      const { entries, next } = await this.session.request("GET /inbox/entries", { query: { cursor, texts } }, options);
      const wanted = [entries].flat().filter((entry) => awaited.delete(entry?.report_id));
      yield wanted;
      if (!next || wanted.length === 0) return;
      cursor = next;
    }
  }

  add(reportID: string, entry: NewEntry): void {
    this.unsaved.set(reportID, { ...entry, text: entry.text ?? this.unsaved.get(reportID)?.text });
  }

  /** Stores what was added. It never rejects, and what could not be stored waits for the next call. */
  save(): Promise<void> {
    this.saving ??= this.saveAll()
      .catch(() => {})
      .finally(() => {
        this.saving = undefined;
      });
    return this.saving;
  }

  /** Whether there is enough to fill a request. */
  get hasBatch(): boolean {
    return this.unsaved.size >= SAVED_AT_ONCE;
  }

  private async saveAll(): Promise<void> {
    const { vault } = this.session;
    while (this.storedKey !== undefined && this.unsaved.size > 0) {
      const replaces = this.storedKey;
      const key = await vault.call("usableInboxKey", replaces, serverTime());
      const batch = [...this.unsaved].slice(0, SAVED_AT_ONCE);
      const entries: Schemas["NewInboxEntry"][] = [];
      let size = 0;
      for (const [report_id, { head, text, labelSequences }] of batch) {
        if (size > SAVED_BYTES) break;
        const enc_head = await vault.call("sealEntry", key, "head", report_id, head);
        const enc_text = text && (await vault.call("sealEntry", key, "text", report_id, text));
        entries.push({ report_id, enc_head, enc_text, label_sequences: labelSequences });
        size += enc_head.length + (enc_text?.length ?? 0);
      }
      const body = { enc_key: key, replaces: key === replaces ? undefined : replaces, entries };
      await this.session.request("PUT /inbox/entries", { body }, { ...IN_BACKGROUND, ...UNATTENDED });
      this.storedKey = key;
      for (const [id, saved] of batch.slice(0, entries.length))
        if (this.unsaved.get(id) === saved) this.unsaved.delete(id);
    }
  }
}
