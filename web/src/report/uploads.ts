import type { Vault } from "../crypto/vault";
import { Failure, hasCode } from "../failure";
import { keepAwake } from "../ui/idle";
import { Upload } from "./upload";

export const MAX_FILES = 200;

/** The files that someone has picked. They go up one after another, while the person carries on typing. */
export class Uploads {
  list: Upload[] = [];

  private readonly vault: Vault;
  private readonly onChange: () => void;
  private queue = Promise.resolve();

  constructor(vault: Vault, onChange: () => void) {
    this.vault = vault;
    this.onChange = onChange;
  }

  /** How much of all the files has been sent, from 0 to 1. */
  get done(): number {
    const sum = (bytes: (upload: Upload) => number) => this.list.reduce((total, upload) => total + bytes(upload), 0);
    return sum((upload) => upload.sentBytes) / (sum((upload) => upload.file.size) || 1);
  }

  add(files: File[], question?: string): void {
    if (this.list.length + files.length > MAX_FILES) throw new Failure("too_many_files");
    const added = files.map((file) => new Upload(this.vault, file, question, this.onChange));
    this.list = [...this.list, ...added];
    for (const upload of added) this.retry(upload);
  }

  retry(upload: Upload): void {
    upload.rewind();
    this.queue = this.queue.then(() => keepAwake(() => upload.run()));
  }

  /** Cancels an upload and deletes what the server has of it. */
  remove(upload: Upload): void {
    upload.remove();
    this.forget(upload);
  }

  removeAll(): void {
    for (const upload of this.list) this.remove(upload);
  }

  /** Takes a file off the list once it is part of a report. */
  forget(upload: Upload): void {
    this.list = this.list.filter((other) => other !== upload);
    this.onChange();
  }

  /**
   * Waits for the wanted uploads, and calls send with those that were not removed meanwhile. If they sat so long that
   * the server cleared them away, it uploads them again.
   */
  async attach<T>(wanted: Upload[], send: (finished: Upload[]) => Promise<T>): Promise<T> {
    try {
      return await send(await this.finished(wanted));
    } catch (error) {
      if (!hasCode(error, "upload_incomplete")) throw error;
      for (const upload of this.stillListed(wanted)) this.retry(upload);
      return send(await this.finished(wanted));
    }
  }

  private stillListed(wanted: Upload[]): Upload[] {
    return wanted.filter((upload) => this.list.includes(upload));
  }

  private async finished(wanted: Upload[]): Promise<Upload[]> {
    await this.queue;
    const kept = this.stillListed(wanted);
    if (kept.some(({ state }) => state !== "done")) throw new Failure("upload_failed");
    return kept;
  }
}
