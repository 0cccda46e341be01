import { keepAwake } from "../../awake";
import { type Bytes, type FileBody, SEGMENT_SIZE, type SessionKey } from "../../crypto/format";
import { SEGMENTS_AT_ONCE, SegmentPool } from "../../crypto/pool";
import { Failure, hasCode } from "../../failure";
import type { Session } from "../session";
import { whileRunning } from "./running";

/** The largest download that the page attempts. A private window holds all of one in memory, and gives up near 2 GiB. */
export const MAX_DOWNLOAD = 2000 * SEGMENT_SIZE;

/** A file item that has been opened and verified. */
export interface StoredFile {
  reportID: string;
  id: string;
  body: FileBody;
  sessionKey: SessionKey;
}

/** A missing segment is damage only if its report is still there. */
const whyMissing = (session: Session, id: string, signal: AbortSignal) =>
  session.request("GET /reports/{id}/version", { id }, { signal }).then(
    () => new Failure("file_damaged"),
    (error: unknown) => (hasCode(error, "not_found") ? new Failure("report_gone") : error),
  );

/** Yields a file's content in order, and throws at the first segment that is missing or not the author's. */
export async function* readFile(session: Session, file: StoredFile, cancelled?: AbortSignal): AsyncGenerator<Bytes> {
  const { segments, size } = file.body;
  const { signal, end } = whileRunning(cancelled);
  const pool = new SegmentPool(session.vault, file.sessionKey, size, signal);
  async function fetchSegment(digest: string, number: number): Promise<Bytes> {
    const where = { id: file.reportID, file: file.id, number };
    const segment = await session
      .requestBytes("GET /reports/{id}/files/{file}/segments/{number}", where, { signal, patient: true })
      .catch(async (error) => {
        throw hasCode(error, "not_found") ? await whyMissing(session, file.reportID, signal) : error;
      });
    const expected = Math.min(SEGMENT_SIZE, size - number * SEGMENT_SIZE);
    return pool.open(new Uint8Array(segment), digest, expected);
  }
  const ahead: Promise<Bytes>[] = [];
  try {
    for (const [number, digest] of segments.entries()) {
      const fetching = fetchSegment(digest, number);
      // Its failure is raised when its turn comes.
      fetching.catch(() => {});
      ahead.push(fetching);
      if (ahead.length === SEGMENTS_AT_ONCE) yield* await Promise.all(ahead.splice(0, 1));
    }
    for (const fetching of ahead) yield await fetching;
  } finally {
    end();
  }
}

/** Collects parts into a Blob, which exists only if all of them arrived. */
export async function collect(
  parts: AsyncIterator<Uint8Array>,
  type: string,
  onBytes: (total: number) => void,
): Promise<Blob> {
  let total = 0;
  let failure: unknown;
  const stream = new ReadableStream<Uint8Array>({
    async pull(controller) {
      try {
        const part = await parts.next();
        if (part.done) return controller.close();
        total += part.value.length;
        controller.enqueue(part.value);
        onBytes(total);
      } catch (error) {
        failure = error;
        throw error;
      }
    },
  });
  // A Response takes sizes at which Chromium fails to join Blobs, but it hides the stream's own error.
  const blob = await keepAwake(() => new Response(stream).blob()).catch(() => {
    parts.return?.().catch(() => {});
    throw failure ?? new Failure("cannot_save");
  });
  return blob.slice(0, blob.size, type);
}
