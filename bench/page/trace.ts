import type { Page } from "puppeteer-core";

interface TraceEvent {
  name: string;
  pid: number;
  tid: number;
  /** In microseconds. */
  dur?: number;
}

/** Starts a Chromium trace. The function that it returns ends it, and gives the main thread's longest task in ms. */
export async function traceLongestTask(page: Page): Promise<() => Promise<number>> {
  await page.tracing.start({ categories: ["-*", "devtools.timeline", "disabled-by-default-devtools.timeline"] });
  return async () => {
    const trace = new TextDecoder().decode(await page.tracing.stop());
    const events: TraceEvent[] = JSON.parse(trace).traceEvents;
    // The page's main thread is the one that lays it out.
    const main = events.find(({ name }) => name === "Layout");
    const own = events.filter(({ name, pid, tid }) => name === "RunTask" && pid === main?.pid && tid === main.tid);
    if (own.length === 0) throw new Error("The trace holds no task of the page");
    if (process.env.DUMP) for (const t of (own as any[]).sort((a,b)=>(b.dur??0)-(a.dur??0)).slice(0,4)) console.log("   ", t.dur/1000|0, "cpu", t.tdur/1000|0, (events as any[]).filter(e=>e.tid===t.tid&&e!==t&&e.ts>=t.ts&&e.ts<t.ts+t.dur&&e.dur>4000).map(e=>`${e.name}${e.args?.data?.type??""}:${e.dur/1000|0}`).join(" ")); //DEBUG
    return own.reduce((longest, { dur = 0 }) => Math.max(longest, dur), 0) / 1000;
  };
}
