import { Failure } from "../../failure";

export function stopIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new Failure("cancelled");
}

/** Returns a signal for the requests and workers of one job. It aborts when the job calls end, or is cancelled. */
export function whileRunning(cancelled: AbortSignal | undefined): { signal: AbortSignal; end(): void } {
  const running = new AbortController();
  const end = () => {
    cancelled?.removeEventListener("abort", end);
    running.abort();
  };
  if (cancelled?.aborted) end();
  else cancelled?.addEventListener("abort", end);
  return { signal: running.signal, end };
}
