import type { Delay } from "../../api/delay";
import { IN_BACKGROUND, type Options, request } from "../../api/request";
import { type Bytes, SEGMENT_SIZE, type SessionKey, segmentCount } from "../../crypto/format";
import { SEGMENTS_AT_ONCE, SegmentPool } from "../../crypto/pool";
import type { Vault } from "../../crypto/vault";
import { Failure } from "../../failure";
import { release } from "../../worker/transfer";
import { whileRunning } from "./running";

export interface Listener {
  onProgress(): void;
  onDelay(delay: Delay): void;
}

/** One content going into one upload on the server, under one key. After a failure it can go on where it stopped. */
export class Transfer {
  readonly sessionKey: SessionKey;
  /** The digests of the segments that the server has confirmed, by number. */
  readonly digests: string[] = [];
  uploadID = "";

  private readonly vault: Vault;
  private readonly content: Blob;
  private readonly sentBySegment: number[] = [];
  /** The server may have these without our knowing, and would refuse a new encryption of them as a different segment. */
  private readonly unconfirmed = new Map<number, { segment: Bytes; digest: string }>();
  /** Why segments wait, by number. */
  private readonly delays = new Map<number, Delay>();

  constructor(vault: Vault, content: Blob, sessionKey: SessionKey) {
    this.vault = vault;
    this.content = content;
    this.sessionKey = sessionKey;
  }

  get sentBytes(): number {
    return this.sentBySegment.reduce((sum, bytes) => sum + bytes, 0);
  }

  /** Sends what the server has not confirmed, riding out lost connections. When it settles, all its work has ended. */
  async send(cancelled: AbortSignal, listener: Listener): Promise<void> {
    const { signal, end } = whileRunning(cancelled);
    await this.sendMissing(signal, listener).finally(end);
  }

  /** Deletes what the server has. If that does not get through, the server clears the upload away itself. */
  discard(): void {
    if (this.uploadID) request("DELETE /uploads/{id}", { id: this.uploadID }, IN_BACKGROUND).catch(() => {});
  }

  private async sendMissing(signal: AbortSignal, listener: Listener): Promise<void> {
    const { vault, content, sessionKey } = this;
    this.delays.clear();
    // A dropped folder passes for an empty file until it is read.
    if (content.size === 0) await vault.call("sealSegment", sessionKey, content);
    const options = { signal, patient: true, onDelay: listener.onDelay };
    this.uploadID ||= (await request("POST /uploads", {}, options)).id;
    const missing = [...Array(segmentCount(content.size)).keys()].filter((number) => !this.digests[number]);
    const pool = new SegmentPool(vault, sessionKey, Math.min(content.size, missing.length * SEGMENT_SIZE), signal);
    const lane = async () => {
      for (let number = missing.shift(); number !== undefined; number = missing.shift())
        await this.sendSegment(number, pool, options, listener);
    };
    await Promise.all(Array.from({ length: SEGMENTS_AT_ONCE }, lane));
  }

  private async sendSegment(number: number, pool: SegmentPool, options: Options, listener: Listener) {
    const part = this.content.slice(number * SEGMENT_SIZE, (number + 1) * SEGMENT_SIZE);
    const sealed = this.unconfirmed.get(number) ?? (await pool.seal(part));
    // A later send may have encrypted this number meanwhile.
    if (options.signal?.aborted) throw new Failure("cancelled");
    this.unconfirmed.set(number, sealed);
    const onSent = (bytes: number) => {
      this.sentBySegment[number] = Math.min(bytes, part.size);
      this.delays.delete(number);
      listener.onProgress();
    };
    const onDelay = (delay: Delay) => {
      this.sentBySegment[number] = 0;
      this.delays.set(number, delay);
      listener.onDelay(delay);
    };
    const input = { id: this.uploadID, number, body: sealed.segment };
    await request("PUT /uploads/{id}/segments/{number}", input, { ...options, onSent, onDelay });
    this.unconfirmed.delete(number);
    release(sealed.segment);
    this.digests[number] = sealed.digest;
    onSent(part.size);
    // If the segments that remain are waiting, the file as a whole is.
    for (const delay of this.delays.values()) listener.onDelay(delay);
  }
}
