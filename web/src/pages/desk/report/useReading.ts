import { useLayoutEffect, useState } from "preact/hooks";
import type { VerifiedReport } from "../../../client/report";
import { useRedraw } from "../../../ui/hooks";
import { noteOpened, noteRead } from "../inbox/state";
import { arrivalsAfter, isShownOn, type Part, readUpTo } from "./arrivals";

/**
 * Keeps the server's read mark at what the person has been shown. A tab counts as shown with what it held when it was
 * opened. What arrives later may have nobody in front of it, so it waits for markShown.
 */
export function useReading(report: VerifiedReport, part: Part) {
  const [visit] = useState(() => ({ newAfter: report.stored.read_sequence ?? 0, seen: new Set<number>(), sent: -1 }));
  const [looks, setLooks] = useState(0);
  const redraw = useRedraw();
  const arrivals = arrivalsAfter(visit.newAfter, report);
  const unseen = () => arrivals.filter(({ sequence }) => !visit.seen.has(sequence));

  useLayoutEffect(() => noteOpened(report), [report]);
  useLayoutEffect(() => {
    for (const arrival of arrivals) if (isShownOn(part, arrival)) visit.seen.add(arrival.sequence);
    redraw();
    const mark = readUpTo(report.stored.last_sequence ?? 0, unseen());
    // The first mark also records that the report was opened.
    if (mark <= visit.sent) return;
    visit.sent = mark;
    const marked = () => {
      noteRead(report.session);
      redraw();
    };
    report.markRead(mark).then(marked, () => {
      // The report stays unread until the next tab is opened.
      visit.sent = -1;
    });
  }, [part, looks]);

  const markShown = () => setLooks((count) => count + 1);
  return { newAfter: visit.newAfter, arrivals, unseen: unseen(), markShown };
}

export type Reading = ReturnType<typeof useReading>;
