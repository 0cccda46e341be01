import { newID } from "../crypto/format";

/** Unsent work that is more than a value, such as files that are being uploaded. */
export interface Work<Kept = unknown> {
  readonly isEmpty: boolean;
  /** Returns what the work can be made from again after the idle lock. It is not encrypted, so it must hold no text. */
  keep(): Kept;
  close(): void;
}

/** What each piece of work kept, by its key. */
export type KeptWork = Map<string, unknown>;

interface Entry {
  value: unknown;
  /** The value that was last tried, as JSON, and the id that it was sent under. */
  tried?: { json: string; id: string };
}

/** A draft's key is its place, which is the page that shows it, and its name there. */
export const draftKey = (place: string, name: string) => `${place}#${name}`;

const placeOf = (key: string) => key.slice(0, key.indexOf("#"));

/** All that one person has typed, chosen or attached, and not yet sent. It lives in memory only. */
export class Drafts {
  /** What to call each place in a list of unsent work. */
  titles: Record<string, string> = {};

  private readonly entries = new Map<string, Entry>();
  private readonly work = new Map<string, Work>();
  /** Work from before the lock whose page has not been opened since. */
  private readonly kept: KeptWork = new Map();
  private readonly watchers = new Set<() => void>();

  /** The places that have something unsent. */
  get places(): string[] {
    return [
      ...new Set([...this.entries.keys(), ...this.kept.keys(), ...this.busyWork().map(([key]) => key)].map(placeOf)),
    ];
  }

  get(key: string): unknown {
    return this.entries.get(key)?.value;
  }

  /** The value must survive JSON. Undefined removes the draft. */
  set(key: string, value: unknown): void {
    if (value === undefined) this.entries.delete(key);
    else this.entries.set(key, { ...this.entries.get(key), value });
    this.changed();
  }

  /** Returns the id to send a draft under. It stays while the value does, so that the server stores a repeat once. */
  idFor(key: string): string {
    const entry = this.entries.get(key);
    if (!entry) return newID();
    const json = JSON.stringify(entry.value);
    if (entry.tried?.json !== json) entry.tried = { json, id: newID() };
    return entry.tried.id;
  }

  /** Returns the work under a key, which is made when it is first asked for. */
  workFor<W extends Work>(key: string, make: (onChange: () => void, kept: ReturnType<W["keep"]> | undefined) => W): W {
    if (!this.work.has(key)) {
      this.work.set(key, make(this.changed, this.kept.get(key) as ReturnType<W["keep"]> | undefined));
      this.kept.delete(key);
    }
    return this.work.get(key) as W;
  }

  /** Throws away what one place holds, or what all do. */
  discard(place?: string): void {
    const isMeant = (key: string) => place === undefined || placeOf(key) === place;
    for (const [key, work] of this.work) if (isMeant(key)) work.close();
    for (const held of [this.entries, this.work, this.kept])
      for (const key of held.keys()) if (isMeant(key)) held.delete(key);
    this.changed();
  }

  /** Returns everything, for restore. The texts are for the caller to encrypt. */
  keep(): { texts: string; work: KeptWork } {
    return {
      texts: JSON.stringify({ entries: [...this.entries], titles: this.titles }),
      work: new Map([...this.kept, ...this.busyWork().map(([key, work]) => [key, work.keep()] as const)]),
    };
  }

  restore(texts: string, work: KeptWork): void {
    const { entries, titles }: { entries: [string, Entry][]; titles: Drafts["titles"] } = JSON.parse(texts);
    for (const [key, entry] of entries) this.entries.set(key, entry);
    for (const [key, kept] of work) this.kept.set(key, kept);
    this.titles = titles;
  }

  /** Returns a function that ends the watching. */
  watch(watcher: () => void): () => void {
    this.watchers.add(watcher);
    return () => this.watchers.delete(watcher);
  }

  private busyWork() {
    return [...this.work].filter(([, work]) => !work.isEmpty);
  }

  private readonly changed = () => {
    for (const watcher of this.watchers) watcher();
  };
}
