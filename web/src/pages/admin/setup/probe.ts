// Finds out whether a proxy in front of the server lets large requests through.

import type { Delay } from "../../../api/delay";
import type { Options } from "../../../api/request";
import type { Session } from "../../../client/session";
import { whileRunning } from "../../../client/transfer/running";
import { SEGMENT_SIZE } from "../../../crypto/format";
import { hasCode } from "../../../failure";

/** The most that a file's segment can have once it is encrypted. */
const LARGEST_SEGMENT = SEGMENT_SIZE + (8 << 10);
const LARGEST_REQUEST = 8 << 20;
/** A test that nobody asked for may take up the link for this many milliseconds. */
const UNASKED_LIMIT = 4000;

/** With "files", the largest request has not been tried. */
export type Finding = "files" | "all" | "noFiles" | "noLargest";

type Sender = Pick<Session, "request">;

const passes = (session: Sender, size: number, options: Options) =>
  session.request("PUT /admin/health/probe", { body: new Uint8Array(size) }, options).then(
    () => true,
    (error) => {
      if (hasCode(error, "proxy_limit", "cut_off")) return false;
      throw error;
    },
  );

/** Sends a segment and then, if that passes, the largest request. It reports its progress from 0 to 1. */
export async function probeFully(
  session: Sender,
  signal: AbortSignal,
  onProgress: (done: number) => void,
): Promise<Finding> {
  const after = (earlier: number) => ({
    signal,
    onSent: (bytes: number) => onProgress((earlier + bytes) / (LARGEST_SEGMENT + LARGEST_REQUEST)),
  });
  if (!(await passes(session, LARGEST_SEGMENT, after(0)))) return "noFiles";
  return (await passes(session, LARGEST_REQUEST, after(LARGEST_SEGMENT))) ? "all" : "noLargest";
}

/** Sends one segment, and gives up if the link is slow or the site is busy. */
export async function probeBriefly(session: Sender, cancelled: AbortSignal): Promise<Finding | undefined> {
  const { signal, end } = whileRunning(cancelled);
  const timer = setTimeout(end, UNASKED_LIMIT);
  // A proxy that cuts the connection shows itself only over several tries.
  const onDelay = (delay: Delay) => (delay === "busy" ? end() : clearTimeout(timer));
  try {
    return (await passes(session, LARGEST_SEGMENT, { signal, onDelay })) ? "files" : "noFiles";
  } catch {
    return undefined;
  } finally {
    clearTimeout(timer);
    end();
  }
}
