import type { Bytes } from "../crypto/format";
import { Failure } from "../failure";

/** A transfer that makes no progress for this long counts as cut, however long a slow one takes in all. */
const STALL_LIMIT = 90_000;
/** Bounds what a server can make the page hold. */
const MAX_REPLY = 128 << 20;

export interface Exchange {
  method: string;
  url: string;
  headers: Record<string, string>;
  body?: Bytes | string;
  signal?: AbortSignal;
  /** Gets the number of the body's bytes that have left so far. */
  onSent?: (bytes: number) => void;
}

/** Makes one HTTP request. It uses XMLHttpRequest because fetch cannot report an upload's progress. */
export function exchange({
  method,
  url,
  headers,
  body,
  signal,
  onSent,
}: Exchange): Promise<{ status: number; data: ArrayBuffer }> {
  return new Promise((resolve, reject) => {
    if (signal?.aborted) throw new Failure("cancelled");
    const request = new XMLHttpRequest();
    let timer = 0;
    const fail = (code: string) => {
      reject(new Failure(code));
      request.abort();
    };
    const cancel = () => fail("cancelled");
    const progressed = () => {
      clearTimeout(timer);
      timer = window.setTimeout(() => fail("network"), STALL_LIMIT);
    };
    request.open(method, url);
    request.responseType = "arraybuffer";
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    request.upload.onprogress = ({ loaded }) => {
      progressed();
      onSent?.(loaded);
    };
    request.onprogress = ({ loaded }) => (loaded > MAX_REPLY ? fail("bad_reply") : progressed());
    request.onload = () => resolve({ status: request.status, data: request.response });
    request.onloadend = () => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", cancel);
      reject(new Failure("network"));
    };
    signal?.addEventListener("abort", cancel);
    progressed();
    request.send(body ?? null);
  });
}
