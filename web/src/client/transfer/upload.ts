import type { Delay } from "../../api/delay";
import type { Schemas } from "../../api/types";
import { type KeyOrOwn, MAX_FILE_SIZE, newSessionKey } from "../../crypto/format";
import type { Vault } from "../../crypto/vault";
import { Failure, hasCode } from "../../failure";
import type { Cleaner } from "../../files/cleaner";
import { formatOf, type PictureFormat } from "../../files/format";
import { mediaType } from "../../files/mediatype";
import { neutralName } from "../../files/name";
import type { Writer } from "../writer";
import { Pace } from "./pace";
import { stopIfAborted } from "./running";
import { Transfer } from "./transfer";

/** Milliseconds between redraws for progress alone. Without a JIT, drawing a form is slow. */
const REDRAW_EVERY = 250;
/** How often one run starts anew because the server has cleared the upload away. */
const MAX_FRESH_STARTS = 2;
/** The server's troubles, which pass, and which leave what it has confirmed in place. */
const RESUMABLE = ["disk_full", "too_many_uploads", "server_error", "bad_reply", "proxy_limit", "cut_off"];

/** What the person wants taken from a file before it is encrypted. */
export interface Precautions {
  removeMetadata: boolean;
  replaceName: boolean;
}

/** All that it takes to upload a file from its start. */
export interface Picked {
  /** The id of the file's item. */
  id: string;
  file: File;
  question: string | undefined;
  /** What sets the name that replaces the file's own apart from the others. */
  label: string;
  precautions: Precautions;
  sendUncleaned: boolean;
  /** Who is expected to read it, which decides how it is encrypted. */
  likelyReaders: KeyOrOwn[];
}

/** One file on its way to the server, encrypted under a key that no reader has yet. */
export class Upload {
  /** The id of the file's item. */
  readonly id: string;
  /** The file as it was picked. */
  readonly file: File;
  /** The question that the file answers, if any. */
  readonly question: string | undefined;
  /** A picture that could not be cleaned is "held": none of it is uploaded until the person decides. */
  state: "waiting" | "cleaning" | "held" | "sending" | Delay | "done" | "failed" | "removed" = "waiting";
  error: unknown;
  /** Undefined until the file's first bytes are read. */
  format: PictureFormat | "other" | undefined;
  /** After a change to removeMetadata, a picture must be rewound. */
  precautions: Precautions;
  /** Set when the person has agreed to send a held picture with its metadata. */
  sendUncleaned: boolean;

  private readonly vault: Vault;
  private readonly cleaner: Cleaner;
  private readonly label: string;
  private readonly onChange: () => void;
  private likelyReaders: KeyOrOwn[];
  private content: Blob;
  private stopping = new AbortController();
  private transfer: Transfer | undefined;
  private pace = new Pace();
  private redraw = 0;

  constructor(vault: Vault, cleaner: Cleaner, picked: Picked, onChange: () => void) {
    this.vault = vault;
    this.cleaner = cleaner;
    this.id = picked.id;
    this.file = picked.file;
    this.content = picked.file;
    this.question = picked.question;
    this.label = picked.label;
    this.sendUncleaned = picked.sendUncleaned;
    this.likelyReaders = picked.likelyReaders;
    this.precautions = picked.precautions;
    this.onChange = onChange;
    // A warning must not wait for the file's turn. If the file is unreadable, run says so.
    this.identify().then(onChange, () => {});
  }

  /** The file with the choices that have been made for it since. */
  get picked(): Picked {
    const { id, file, question, label, precautions, sendUncleaned, likelyReaders } = this;
    return { id, file, question, label, precautions, sendUncleaned, likelyReaders };
  }

  /** Set while it goes no further until the person decides something. */
  get isStuck(): boolean {
    return this.state === "held" || this.state === "failed";
  }

  /** The name that the readers will see. */
  get name(): string {
    return this.precautions.replaceName ? neutralName(this.label, this.file.name, this.format) : this.file.name;
  }

  get size(): number {
    return this.content.size;
  }

  /** What becomes of the file's metadata. Undefined while that is not known. */
  get metadata(): "removed" | "kept" | "unsupported" | undefined {
    if (this.format === "other") return "unsupported";
    if (this.content !== this.file) return "removed";
    return this.format && !this.wantsCleaning ? "kept" : undefined;
  }

  get sentBytes(): number {
    return this.transfer?.sentBytes ?? 0;
  }

  /** Undefined unless the file has been moving for long enough to tell. */
  get bytesPerSecond(): number | undefined {
    return this.state === "sending" ? this.pace.bytesPerSecond : undefined;
  }

  /** Cleans the file and uploads what is left of it, if it is waiting. It never rejects: see state and error. */
  async run(): Promise<void> {
    if (this.state !== "waiting") return;
    this.stopping = new AbortController();
    const { signal } = this.stopping;
    try {
      if (!this.transfer) await this.prepare(signal);
      await this.send(signal);
      stopIfAborted(signal);
      this.setState("done");
    } catch (error) {
      // Whoever paused, rewound or removed the upload has set its state.
      if (!signal.aborted) this.fail(error);
    }
  }

  /** Lets a failed upload wait for another run, with whatever the server still has of it. */
  resume(): void {
    if (this.state === "failed") this.setState("waiting");
  }

  /** Ends a run, and waits for another, which goes on from what the server has confirmed. */
  pause(): void {
    this.stopping.abort();
    if (this.state !== "done" && !this.isStuck) this.setState("waiting");
  }

  /** Drops what has been uploaded, and waits for another run. */
  rewind(): void {
    this.discard();
    this.setState("waiting");
  }

  remove(): void {
    this.setState("removed");
    this.discard();
  }

  /** Returns the signed item that makes the finished upload part of a report. */
  async seal(writer: Writer): Promise<Schemas["NewFile"]> {
    if (!this.transfer) throw new Failure("upload_incomplete");
    const { sessionKey, digests, uploadID } = this.transfer;
    const readers = await writer.keys({ kind: "file" });
    if (sessionKey.aeadAlgorithm && !(await this.vault.call("supportAEAD", readers))) {
      // A reader with a classic key has joined since the upload began.
      this.likelyReaders = readers;
      throw new Failure("upload_incomplete");
    }
    const { name, size, format } = this;
    const type = format && format !== "other" ? `image/${format}` : mediaType(name);
    const item = await writer.seal({
      kind: "file",
      id: this.id,
      body: { name, type, size, segments: digests },
      sessionKey,
    });
    return { ...item, upload_id: uploadID, segments: digests.length };
  }

  private get wantsCleaning(): boolean {
    return this.precautions.removeMetadata && !this.sendUncleaned;
  }

  private setState(state: Upload["state"]): void {
    if (this.state !== "removed") this.state = state;
    this.onChange();
  }

  private fail(error: unknown): void {
    if (!hasCode(error, ...RESUMABLE)) this.discard();
    this.error = error;
    this.setState(this.state === "cleaning" && !hasCode(error, "file_unreadable") ? "held" : "failed");
  }

  private discard(): void {
    this.stopping.abort();
    this.transfer?.discard();
    this.transfer = undefined;
    this.content = this.file;
  }

  private async identify(): Promise<PictureFormat | "other"> {
    this.format ??= await formatOf(this.file);
    return this.format;
  }

  private async prepare(signal: AbortSignal): Promise<void> {
    if (this.file.size > MAX_FILE_SIZE) throw new Failure("file_too_large");
    const format = await this.identify();
    stopIfAborted(signal);
    if (format === "other" || !this.wantsCleaning) return;
    this.setState("cleaning");
    const cleaned = await this.cleaner.clean(this.file, format, signal);
    stopIfAborted(signal);
    this.content = cleaned;
  }

  private async send(signal: AbortSignal): Promise<void> {
    const listener = {
      onProgress: () => signal.aborted || this.showProgress(),
      onDelay: (delay: Delay) => signal.aborted || this.setState(delay),
    };
    for (let freshStarts = 0; ; freshStarts++) {
      stopIfAborted(signal);
      this.pace = new Pace();
      this.setState("sending");
      const transfer = this.transfer ?? (await this.newTransfer(signal));
      try {
        return await transfer.send(signal, listener);
      } catch (error) {
        if (signal.aborted || !hasCode(error, "not_found") || freshStarts === MAX_FRESH_STARTS) throw error;
        this.transfer = undefined;
      }
    }
  }

  private async newTransfer(signal: AbortSignal): Promise<Transfer> {
    const aead = await this.vault.call("supportAEAD", this.likelyReaders);
    stopIfAborted(signal);
    // A server may keep what it was told to delete. The key that readers get must not open an uncleaned first try.
    this.transfer = new Transfer(this.vault, this.content, newSessionKey(aead));
    return this.transfer;
  }

  private showProgress(): void {
    this.state = "sending";
    this.redraw ||= self.setTimeout(() => {
      this.redraw = 0;
      this.pace.record(this.sentBytes);
      this.onChange();
    }, REDRAW_EVERY);
  }
}
