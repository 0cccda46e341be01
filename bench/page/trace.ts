import type { Page } from "puppeteer-core";

interface TraceEvent {
  name: string;
  pid: number;
  tid: number;
  /** Microseconds by the clock, and on the processor. */
  dur?: number;
  tdur?: number;
}

/** In milliseconds. Where the two differ much, the thread was waiting, as it does on a busy machine. */
interface Longest {
  longest: number;
  onProcessor: number;
}

/** Starts a Chromium trace. The function that it returns ends it, and gives the main thread's longest task. */
export async function traceLongestTask(page: Page): Promise<() => Promise<Longest>> {
  await page.tracing.start({ categories: ["-*", "devtools.timeline", "disabled-by-default-devtools.timeline"] });
  return async () => {
    const trace = new TextDecoder().decode(await page.tracing.stop());
    const events: TraceEvent[] = JSON.parse(trace).traceEvents;
    // The page's main thread is the one that lays it out.
    const main = events.find(({ name }) => name === "Layout");
    const own = events.filter(({ name, pid, tid }) => name === "RunTask" && pid === main?.pid && tid === main.tid);
    if (own.length === 0) throw new Error("The trace holds no task of the page");
    const most = (time: "dur" | "tdur") => own.reduce((so, task) => Math.max(so, task[time] ?? 0), 0) / 1000;
    return { longest: most("dur"), onProcessor: most("tdur") };
  };
}
