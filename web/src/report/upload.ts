import { request } from "../api/request";
import { provingWith } from "../api/session";
import type { Schemas } from "../api/types";
import { MAX_FILE_SIZE, newID, newSessionKey, SEGMENT_SIZE, segmentCount } from "../crypto/format";
import type { KeyOrOwn } from "../crypto/keyring";
import { seal, type Vault } from "../crypto/vault";
import { Failure } from "../failure";

/** Enough to keep a slow circuit full while the next segment is encrypted. */
const SEGMENTS_AT_ONCE = 3;

/** One file on its way to the server, encrypted under a key that no reader has yet. */
export class Upload {
  /** The id of the file's item. */
  readonly id = newID();
  readonly file: File;
  /** The question that the file answers, if any. */
  readonly question: string | undefined;
  state: "waiting" | "sending" | "reconnecting" | "done" | "failed" | "removed" = "waiting";
  error: unknown;

  private readonly vault: Vault;
  private readonly onChange: () => void;
  private readonly sessionKey = newSessionKey();
  private stopping = new AbortController();
  private uploadID = "";
  private digests: string[] = [];
  private sentBySegment: number[] = [];

  constructor(vault: Vault, file: File, question: string | undefined, onChange: () => void) {
    this.vault = vault;
    this.file = file;
    this.question = question;
    this.onChange = onChange;
  }

  get sentBytes(): number {
    return Math.min(
      this.file.size,
      this.sentBySegment.reduce((sum, bytes) => sum + bytes, 0),
    );
  }

  /** Uploads the file from its start, if it is waiting. It never rejects: see state and error. */
  async run(): Promise<void> {
    if (this.state !== "waiting") return;
    this.stopping = new AbortController();
    this.setState("sending");
    try {
      await this.sendSegments();
      this.setState("done");
    } catch (error) {
      this.discard();
      this.error = error;
      this.setState("failed");
    }
  }

  /** Makes a finished or failed upload wait for another run. */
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
    const { name, type, size } = this.file;
    const place = { kind: "file", report_id: reportID, id: this.id } as const;
    const enc_body = await seal(
      this.vault,
      place,
      { name, type, size, segments: this.digests },
      readers,
      this.sessionKey,
    );
    return { id: this.id, enc_body, upload_id: this.uploadID, segments: this.digests.length };
  }

  private setState(state: Upload["state"]): void {
    if (this.state !== "removed") this.state = state;
    this.onChange();
  }

  private discard(): void {
    this.stopping.abort();
    // If this does not get through, the server clears the upload away itself.
    if (this.uploadID) request("DELETE /uploads/{id}", { id: this.uploadID }).catch(() => {});
    this.uploadID = "";
    this.digests = [];
    this.sentBySegment = [];
  }

  private async sendSegments(): Promise<void> {
    if (this.file.size > MAX_FILE_SIZE) throw new Failure("file_too_large");
    // A dropped folder passes for an empty file until it is read.
    if (this.file.size === 0) await this.vault.call("sealSegment", this.sessionKey, this.file);
    const options = {
      ...provingWith(this.vault),
      signal: this.stopping.signal,
      patient: true,
      onRetry: () => this.setState("reconnecting"),
    };
    const { id } = await request("POST /uploads", {}, options);
    this.uploadID = id;
    const { digests, sentBySegment } = this;
    let next = 0;
    const lane = async () => {
      while (next < segmentCount(this.file.size)) {
        const number = next++;
        const part = this.file.slice(number * SEGMENT_SIZE, (number + 1) * SEGMENT_SIZE);
        const { segment, digest } = await this.vault.call("sealSegment", this.sessionKey, part);
        const onSent = (bytes: number) => {
          sentBySegment[number] = Math.min(bytes, part.size);
          this.setState("sending");
        };
        await request("PUT /uploads/{id}/segments/{number}", { id, number, body: segment }, { ...options, onSent });
        digests[number] = digest;
        onSent(part.size);
      }
    };
    await Promise.all(Array.from({ length: SEGMENTS_AT_ONCE }, lane));
  }
}
