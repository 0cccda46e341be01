import { keepAwake } from "../../awake";
import type { KeyOrOwn } from "../../crypto/format";
import type { Vault } from "../../crypto/vault";
import { Failure, hasCode } from "../../failure";
import { Cleaner } from "../../files/cleaner";
import { type Precautions, Upload } from "./upload";

const MAX_FILES = 200;

interface Start {
  /** What holds until the person chooses otherwise. */
  precautions: Precautions;
  /** How many files the report has, so that replaced names count on from there. */
  earlierFiles: number;
}

const NEW_REPORT: Start = { precautions: { removeMetadata: true, replaceName: true }, earlierFiles: 0 };

/** The files that someone has picked. They go up one after another, while the person carries on typing. */
export class Uploads {
  list: Upload[] = [];
  /** Set while files are being made part of a report, when what is sent of them must not change. */
  attaching = false;
  /** Who is expected to read the files that are picked next. */
  likelyReaders: KeyOrOwn[] = [];

  private readonly vault: Vault;
  private readonly onChange: () => void;
  private readonly cleaner = new Cleaner();
  private readonly defaults: Precautions;
  private readonly chosen = new Map<string | undefined, Precautions>();
  private lastNumber: number;
  private queue = Promise.resolve();

  constructor(vault: Vault, onChange: () => void, start = NEW_REPORT) {
    this.vault = vault;
    this.onChange = onChange;
    this.defaults = start.precautions;
    this.lastNumber = start.earlierFiles;
  }

  /** How much of all the files has been sent, from 0 to 1. */
  get done(): number {
    const sum = (bytes: (upload: Upload) => number) => this.list.reduce((total, upload) => total + bytes(upload), 0);
    return sum((upload) => upload.sentBytes) / (sum((upload) => upload.size) || 1);
  }

  add(files: File[], question?: string): void {
    if (this.list.length + files.length > MAX_FILES) throw new Failure("too_many_files");
    const precautions = this.precautionsFor(question);
    const { likelyReaders } = this;
    const added = files.map(
      (file) =>
        new Upload(
          this.vault,
          this.cleaner,
          { file, question, number: ++this.lastNumber, precautions, likelyReaders },
          this.onChange,
        ),
    );
    this.list = [...this.list, ...added];
    for (const upload of added) this.retry(upload);
  }

  /** Each question has its own, so that a choice never reaches files that are out of sight. */
  precautionsFor(question: string | undefined): Precautions {
    return this.chosen.get(question) ?? this.defaults;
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
    this.enqueue(upload);
  }

  /** Goes on with a failed upload, from where it stopped if it can. */
  resume(upload: Upload): void {
    upload.resume();
    this.enqueue(upload);
  }

  /** Cancels an upload and deletes what the server has of it. */
  remove(upload: Upload): void {
    upload.remove();
    this.forget(upload);
  }

  removeAll(): void {
    for (const upload of this.list) this.remove(upload);
    this.cleaner.stop();
  }

  /** Takes a file off the list once it is part of a report. */
  forget(upload: Upload): void {
    this.list = this.list.filter((other) => other !== upload);
    this.onChange();
  }

  /**
   * Waits for the wanted uploads, and calls send with those that were not removed meanwhile. If they sat so long that
   * the server cleared them away, or no longer suit their readers, it uploads them again.
   */
  async attach<T>(wanted: Upload[], send: (finished: Upload[]) => Promise<T>): Promise<T> {
    this.attaching = true;
    try {
      return await send(await this.finished(wanted));
    } catch (error) {
      if (!hasCode(error, "upload_incomplete")) throw error;
      for (const upload of this.stillListed(wanted)) this.retry(upload);
      return await send(await this.finished(wanted));
    } finally {
      this.attaching = false;
    }
  }

  private enqueue(upload: Upload): void {
    this.queue = this.queue.then(() => keepAwake(() => upload.run()));
  }

  private stillListed(wanted: Upload[]): Upload[] {
    return wanted.filter((upload) => this.list.includes(upload));
  }

  private async finished(wanted: Upload[]): Promise<Upload[]> {
    // The queue grows if a held or failed file is started again meanwhile.
    for (let awaited: Promise<void> | undefined; awaited !== this.queue; await awaited) awaited = this.queue;
    const kept = this.stillListed(wanted);
    if (kept.some(({ state }) => state === "held")) throw new Failure("picture_held");
    if (kept.some(({ state }) => state !== "done")) throw new Failure("upload_failed");
    return kept;
  }
}
