import { keepAwake } from "../../awake";
import { type KeyOrOwn, newID } from "../../crypto/format";
import type { Vault } from "../../crypto/vault";
import { Failure, hasCode } from "../../failure";
import { Cleaner } from "../../files/cleaner";
import { stopIfAborted } from "./running";
import { type Picked, type Precautions, Upload } from "./upload";

const MAX_FILES = 200;
const TAG_LENGTH = 4;

interface Start {
  /** What holds until the person chooses otherwise. */
  precautions: Precautions;
  /** How many files the report has, if it exists already. Replaced names count on from there. */
  earlierFiles?: number;
}

const NEW_REPORT: Start = { precautions: { removeMetadata: true, replaceName: true } };

/** The picked files and the choices about them. It holds no key and nothing that was uploaded. */
export interface KeptUploads {
  picked: Picked[];
  chosen: Map<string | undefined, Precautions>;
  lastNumber: number;
}

/** The files that someone has picked. They go up one after another, while the person carries on typing. */
export class Uploads {
  list: Upload[] = [];
  /** Who is expected to read the files that are picked next. */
  likelyReaders: KeyOrOwn[] = [];

  private readonly vault: Vault;
  private readonly onChange: () => void;
  private readonly cleaner = new Cleaner();
  private readonly start: Start;
  private readonly chosen: KeptUploads["chosen"];
  private lastNumber: number;
  /** The files that are being made part of a report. Meanwhile no other gets a turn. */
  private wanted: Upload[] | undefined;
  private current: Upload | undefined;
  /** Settles when no file that may have a turn is waiting. */
  private queue = Promise.resolve();

  /** With kept, it uploads from their start the files that an earlier list held. */
  constructor(vault: Vault, onChange: () => void, start = NEW_REPORT, kept?: KeptUploads) {
    this.vault = vault;
    this.onChange = onChange;
    this.start = start;
    this.chosen = new Map(kept?.chosen);
    this.lastNumber = kept?.lastNumber ?? start.earlierFiles ?? 0;
    if (kept) this.take(kept.picked);
  }

  get isEmpty(): boolean {
    return this.list.length === 0;
  }

  /** Set while files are being made part of a report, when what is sent of them must not change. */
  get attaching(): boolean {
    return this.wanted !== undefined;
  }

  add(files: File[], question?: string): void {
    if (this.list.length + files.length > MAX_FILES) throw new Failure("too_many_files");
    const { likelyReaders } = this;
    const choices = { question, precautions: this.precautionsFor(question), sendUncleaned: false, likelyReaders };
    this.take(files.map((file) => ({ ...choices, id: newID(), file, label: this.nextLabel() })));
    this.onChange();
  }

  /** Each question has its own, so that a choice never reaches files that are out of sight. */
  precautionsFor(question: string | undefined): Precautions {
    return this.chosen.get(question) ?? this.start.precautions;
  }

  /** Applies a choice to a question's files, picked or yet to be picked, and uploads again those that it changes. */
  choose(question: string | undefined, change: Partial<Precautions>): void {
    if (this.attaching) return;
    const before = this.precautionsFor(question);
    const precautions = { ...before, ...change };
    this.chosen.set(question, precautions);
    for (const upload of this.list.filter((other) => other.question === question)) {
      upload.precautions = precautions;
      if (precautions.removeMetadata === before.removeMetadata || upload.format === "other") continue;
      upload.sendUncleaned = false;
      this.retry(upload);
    }
    this.onChange();
  }

  /** Lets a held picture go with its metadata. */
  release(upload: Upload): void {
    upload.sendUncleaned = true;
    this.retry(upload);
  }

  /** Uploads a file from its start. */
  retry(upload: Upload): void {
    upload.rewind();
    this.runWaiting();
  }

  /** Goes on with a failed upload, from where it stopped if it can. */
  resume(upload: Upload): void {
    upload.resume();
    this.runWaiting();
  }

  /** Cancels an upload and deletes what the server has of it. */
  remove(upload: Upload): void {
    upload.remove();
    this.forget(upload);
  }

  /** Takes a file off the list once it is part of a report. */
  forget(upload: Upload): void {
    this.list = this.list.filter((other) => other !== upload);
    this.onChange();
  }

  /** Returns what another list can start again from, once this one is closed. */
  keep(): KeptUploads {
    return { picked: this.list.map(({ picked }) => picked), chosen: this.chosen, lastNumber: this.lastNumber };
  }

  /** Removes every file. */
  close(): void {
    for (const upload of this.list) this.remove(upload);
    this.cleaner.stop();
  }

  /**
   * Waits for the wanted uploads, and for no other, and calls send with those that were not removed meanwhile. If they
   * sat so long that the server cleared them away, or no longer suit their readers, it uploads them again. The signal
   * ends the waiting with the failure "cancelled", and leaves the files on their way.
   */
  async attach<T>(wanted: Upload[], send: (finished: Upload[]) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const own = [...wanted];
    this.wanted = own;
    if (this.current && !wanted.includes(this.current)) this.current.pause();
    this.onChange();
    try {
      return await send(await this.finished(signal));
    } catch (error) {
      if (!hasCode(error, "upload_incomplete")) throw error;
      for (const upload of this.inTurn) this.retry(upload);
      return await send(await this.finished(signal));
    } finally {
      // A cancelled call can end after the next has begun.
      if (this.wanted === own) this.wanted = undefined;
      this.runWaiting();
      this.onChange();
    }
  }

  /** The files that may have a turn. */
  private get inTurn(): Upload[] {
    return this.list.filter((upload) => this.wanted?.includes(upload) ?? true);
  }

  /**
   * A whistleblower cannot open their earlier files, and so cannot know which numbers are taken: a removed file left
   * a gap, and another tab may be counting too. A random tag keeps a later name apart from all of them.
   */
  private nextLabel(): string {
    const tag = this.start.earlierFiles === undefined ? "" : `-${newID().slice(0, TAG_LENGTH)}`;
    return ++this.lastNumber + tag;
  }

  private take(picked: Picked[]): void {
    this.list = [...this.list, ...picked.map((one) => new Upload(this.vault, this.cleaner, one, this.onChange))];
    this.runWaiting();
  }

  private runWaiting(): void {
    this.queue = this.queue.then(async () => {
      for (;;) {
        const next = this.inTurn.find(({ state }) => state === "waiting");
        this.current = next;
        if (!next) return;
        await keepAwake(
          () => next.run(),
          () => next.sentBytes,
        );
      }
    });
  }

  private async finished(signal: AbortSignal | undefined): Promise<Upload[]> {
    const cancelled = new Promise((resolve) => signal?.addEventListener("abort", resolve));
    // The queue grows if a held or failed file is started again meanwhile.
    for (let awaited: unknown; awaited !== this.queue && !signal?.aborted; ) {
      awaited = this.queue;
      await Promise.race([awaited, cancelled]);
    }
    stopIfAborted(signal);
    const kept = this.inTurn;
    if (kept.some(({ state }) => state === "held")) throw new Failure("picture_held");
    if (kept.some(({ state }) => state !== "done")) throw new Failure("upload_failed");
    return kept;
  }
}
