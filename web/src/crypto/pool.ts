import { moving } from "../worker/transfer";
import { type Bytes, SEGMENT_SIZE, type SessionKey } from "./format";
import { newVault, type Vault } from "./vault";

/** Enough to keep a slow circuit and every worker busy, and to leave two of a browser's six connections free. */
export const SEGMENTS_AT_ONCE = 4;

/** Nothing is cached, so each further worker downloads its script again. This much of a file pays for that. */
const BYTES_PER_WORKER = 4 * SEGMENT_SIZE;

/** Encrypts or decrypts one file's segments: in the vault and, for a large file, in workers that hold no private key. */
export class SegmentPool {
  private readonly sessionKey: SessionKey;
  private readonly members: { worker: Vault; jobs: number }[];

  /** The further workers live until signal aborts. */
  constructor(vault: Vault, sessionKey: SessionKey, fileSize: number, signal: AbortSignal) {
    this.sessionKey = sessionKey;
    this.members = [{ worker: vault, jobs: 0 }];
    // WebCrypto does all of GCM on the browser's own threads. CFB is partly or wholly JavaScript.
    const useful = sessionKey.aeadAlgorithm ? 1 : Math.min(navigator.hardwareConcurrency || 2, SEGMENTS_AT_ONCE);
    const further = signal.aborted ? 0 : Math.min(useful - 1, Math.floor(fileSize / BYTES_PER_WORKER));
    for (const worker of Array.from({ length: further }, newVault)) {
      signal.addEventListener("abort", worker.stop);
      // It gets work only once it has loaded, so a slow or failed download holds nothing up.
      worker.call("ready").then(
        () => this.members.push({ worker, jobs: 0 }),
        () => {},
      );
    }
  }

  seal(part: Blob): Promise<{ segment: Bytes; digest: string }> {
    return this.onLeastBusy((worker) => worker.call("sealSegment", this.sessionKey, part));
  }

  /** Takes segment's buffer from the caller. */
  open(segment: Bytes, digest: string, size: number): Promise<Bytes> {
    return this.onLeastBusy((worker) =>
      worker.call("openSegment", this.sessionKey, moving(segment, segment), digest, size),
    );
  }

  private async onLeastBusy<T>(job: (worker: Vault) => Promise<T>): Promise<T> {
    const member = this.members.reduce((best, other) => (other.jobs <= best.jobs ? other : best));
    member.jobs++;
    try {
      return await job(member.worker);
    } finally {
      member.jobs--;
    }
  }
}
