import { useEffect, useRef } from "preact/hooks";

const INTERVAL = 20_000;

/**
 * Calls check from time to time while the page is in sight, and when it comes back into sight or online. A check
 * waits for the one before, and its failure goes unsaid. None of this holds off the idle lock.
 */
export function usePolling(check: () => Promise<unknown>): void {
  const latest = useRef(check);
  latest.current = check;
  useEffect(() => {
    const watching = new AbortController();
    let isChecking = false;
    async function poll(): Promise<void> {
      if (isChecking || document.hidden) return;
      isChecking = true;
      await latest.current().catch(() => {});
      isChecking = false;
    }
    const timer = setInterval(poll, INTERVAL);
    document.addEventListener("visibilitychange", poll, { signal: watching.signal });
    addEventListener("online", poll, { signal: watching.signal });
    return () => {
      clearInterval(timer);
      watching.abort();
    };
  }, []);
}
