// Runs inside the page that is measured.

const QUIET_TIME = 1000;

let longestGap = 0;
let ticking: ReturnType<typeof setTimeout> | undefined;
let sawProgress = false;
let span = Number.NaN;

const isShown = (selector: string) => document.querySelector(selector) !== null;

/** Calls back once, as soon as a change to the page brings something that matches selector. */
function whenShown(selector: string, then: () => void): void {
  const observer = new MutationObserver(() => {
    if (!isShown(selector)) return;
    observer.disconnect();
    then();
  });
  observer.observe(document.body, { childList: true, subtree: true, attributeFilter: ["aria-busy", "class"] });
}

/** Times from the next click or input, or from when `from` appears, until the frame that shows `to` has been drawn. */
export function time(from: string, to: string): void {
  let start = Number.NaN;
  span = Number.NaN;
  const begin = () => {
    start = performance.now();
  };
  const end = () => {
    span = performance.now() - start;
  };
  if (from === "click" || from === "input") addEventListener(from, begin, { once: true, capture: true });
  else whenShown(from, begin);
  whenShown(to, () => requestAnimationFrame(() => setTimeout(end)));
}

export const timed = () => (Number.isNaN(span) ? undefined : span);

const finishedRequests = () => performance.getEntriesByType("resource") as PerformanceResourceTiming[];

/** Counts the requests since the last call whose address matches a pattern, and the bytes of their replies. */
export function traffic(pattern: string) {
  const matching = finishedRequests().filter(({ name }) => new RegExp(pattern).test(name));
  performance.clearResourceTimings();
  return { requests: matching.length, bytes: matching.reduce((sum, { transferSize }) => sum + transferSize, 0) };
}

/** Waits until no request has finished for a while. */
export async function quiet(): Promise<void> {
  for (let before = -1; before !== finishedRequests().length; ) {
    before = finishedRequests().length;
    await new Promise((resume) => setTimeout(resume, QUIET_TIME));
  }
}

/** Starts a chain of short timers. No task can be longer than the longest gap between two of them. */
export function watch(): void {
  let last = performance.now();
  longestGap = 0;
  sawProgress = false;
  whenShown("progress", () => {
    sawProgress = true;
  });
  function tick(): void {
    const now = performance.now();
    longestGap = Math.max(longestGap, now - last);
    last = now;
    ticking = setTimeout(tick, 4);
  }
  tick();
}

export function watched() {
  clearTimeout(ticking);
  return { longestGap, sawProgress };
}
