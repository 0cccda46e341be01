import { request } from "../api/request";
import { provingWith } from "../api/session";
import type { Schemas } from "../api/types";
import { MAX_FILE_SIZE, newID, newSessionKey, SEGMENT_SIZE, segmentCount } from "../crypto/format";
import type { KeyOrOwn } from "../crypto/keyring";
import { seal, type Vault } from "../crypto/vault";
import { Failure, hasCode } from "../failure";
import type { Cleaner } from "../metadata/cleaner";
import { formatOf, type PictureFormat } from "../metadata/format";
import { neutralName } from "../metadata/name";

/** Enough to keep a slow circuit full while the next segment is encrypted. */
const SEGMENTS_AT_ONCE = 3;

function stopIfAborted(signal: AbortSignal): void {
  if (signal.aborted) throw new Failure("cancelled");
}

/** What the person wants taken from a file before it is encrypted. */
export interface Precautions {
  removeMetadata: boolean;
  replaceName: boolean;
}

export interface Picked {
  file: File;
  question: string | undefined;
  /** The number in the name that replaces the file's own. */
  number: number;
  precautions: Precautions;
  /** Who is expected to read it, which decides how it is encrypted. */
  likelyReaders: KeyOrOwn[];
}

/** One file on its way to the server, encrypted under a key that no reader has yet. */
export class Upload {
  /** The id of the file's item. */
  readonly id = newID();
  /** The file as it was picked. */
  readonly file: File;
  /** The question that the file answers, if any. */
  readonly question: string | undefined;
  /** A picture that could not be cleaned is "held": none of it is uploaded until the person decides. */
  state: "waiting" | "cleaning" | "held" | "sending" | "reconnecting" | "done" | "failed" | "removed" = "waiting";
  error: unknown;
  /** Undefined until the file's first bytes are read. */
  format: PictureFormat | "other" | undefined;
  /** After a change to removeMetadata, a picture must be rewound. */
  precautions: Precautions;
  /** Set when the person has agreed to send a held picture with its metadata. */
  sendUncleaned = false;

  private readonly vault: Vault;
  private readonly cleaner: Cleaner;
  private readonly number: number;
  private readonly onChange: () => void;
  private likelyReaders: KeyOrOwn[];
  private content: Blob;
  private sessionKey = newSessionKey();
  private stopping = new AbortController();
  private uploadID = "";
  private digests: string[] = [];
  private sentBySegment: number[] = [];

  constructor(vault: Vault, cleaner: Cleaner, picked: Picked, onChange: () => void) {
    this.vault = vault;
    this.cleaner = cleaner;
    this.file = picked.file;
    this.content = picked.file;
    this.question = picked.question;
    this.number = picked.number;
    this.likelyReaders = picked.likelyReaders;
    this.precautions = picked.precautions;
    this.onChange = onChange;
    // A warning must not wait for the file's turn. If the file is unreadable, run says so.
    this.identify().then(onChange, () => {});
  }

  /** The name that the readers will see. */
  get name(): string {
    return this.precautions.replaceName ? neutralName(this.number, this.file.name, this.format) : this.file.name;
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
    return Math.min(
      this.size,
      this.sentBySegment.reduce((sum, bytes) => sum + bytes, 0),
    );
  }

  /** Cleans the file and uploads it from its start, if it is waiting. It never rejects: see state and error. */
  async run(): Promise<void> {
    if (this.state !== "waiting") return;
    this.stopping = new AbortController();
    const { signal } = this.stopping;
    try {
      await this.prepare(signal);
      this.setState("sending");
      await this.sendSegments(signal);
      stopIfAborted(signal);
      this.setState("done");
    } catch (error) {
      // Whoever rewound or removed the upload has set its state.
      if (!signal.aborted) this.fail(error);
    }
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
  async seal(reportID: string, readers: KeyOrOwn[]): Promise<Schemas["NewFile"]> {
    if (this.sessionKey.aeadAlgorithm && !(await this.vault.call("supportAEAD", readers))) {
      // A reader with a classic key has joined since the upload began.
      this.likelyReaders = readers;
      throw new Failure("upload_incomplete");
    }
    const { name, size } = this;
    const place = { kind: "file", report_id: reportID, id: this.id } as const;
    const enc_body = await seal(
      this.vault,
      place,
      { name, type: this.file.type, size, segments: this.digests },
      readers,
      this.sessionKey,
    );
    return { id: this.id, enc_body, upload_id: this.uploadID, segments: this.digests.length };
  }

  private get wantsCleaning(): boolean {
    return this.precautions.removeMetadata && !this.sendUncleaned;
  }

  private setState(state: Upload["state"]): void {
    if (this.state !== "removed") this.state = state;
    this.onChange();
  }

  private fail(error: unknown): void {
    this.discard();
    this.error = error;
    this.setState(this.state === "cleaning" && !hasCode(error, "file_unreadable") ? "held" : "failed");
  }

  private discard(): void {
    this.stopping.abort();
    // If this does not get through, the server clears the upload away itself.
    if (this.uploadID) request("DELETE /uploads/{id}", { id: this.uploadID }).catch(() => {});
    this.uploadID = "";
    this.content = this.file;
    this.digests = [];
    this.sentBySegment = [];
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

  private async sendSegments(signal: AbortSignal): Promise<void> {
    const aead = await this.vault.call("supportAEAD", this.likelyReaders);
    stopIfAborted(signal);
    // A server may keep what it was told to delete. The key that readers get must not open an uncleaned first try.
    this.sessionKey = newSessionKey(aead);
    const { content, sessionKey } = this;
    // A dropped folder passes for an empty file until it is read.
    if (content.size === 0) await this.vault.call("sealSegment", sessionKey, content);
    const show = (state: Upload["state"]) => {
      if (!signal.aborted) this.setState(state);
    };
    const options = { ...provingWith(this.vault), signal, patient: true, onRetry: () => show("reconnecting") };
    const { id } = await request("POST /uploads", {}, options);
    stopIfAborted(signal);
    this.uploadID = id;
    const { digests, sentBySegment } = this;
    let next = 0;
    const lane = async () => {
      while (next < segmentCount(content.size)) {
        const number = next++;
        const part = content.slice(number * SEGMENT_SIZE, (number + 1) * SEGMENT_SIZE);
        const { segment, digest } = await this.vault.call("sealSegment", sessionKey, part);
        const onSent = (bytes: number) => {
          sentBySegment[number] = Math.min(bytes, part.size);
          show("sending");
        };
        await request("PUT /uploads/{id}/segments/{number}", { id, number, body: segment }, { ...options, onSent });
        digests[number] = digest;
        onSent(part.size);
      }
    };
    await Promise.all(Array.from({ length: SEGMENTS_AT_ONCE }, lane));
  }
}
