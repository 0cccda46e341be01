// What is new to a returning whistleblower, and when it stops being so.

import { useEffect, useRef, useState } from "preact/hooks";
import type { VerifiedReport } from "../../client/report";

const SIGNS_OF_LIFE = ["pointerdown", "keydown", "wheel"];

/** How far the whistleblower had read when this visit began. */
export interface ReadBefore {
  sequence: number;
  disclosures: number;
}

const itemsOf = ({ items }: VerifiedReport) =>
  [...items.comment, ...items.message, ...items.file].map(({ stored }) => stored);

/** What was new on arrival stays so for the whole visit. It goes by ids, as sequences shift when an item is deleted. */
export function useReadBefore(report: VerifiedReport): ReadBefore {
  const [before] = useState(() => {
    const { read_sequence = 0, read_disclosures = 0 } = report.stored;
    const read = itemsOf(report).filter(({ sequence }) => sequence <= read_sequence);
    return { ids: new Set(read.map(({ id }) => id)), disclosures: read_disclosures };
  });
  const sequence = itemsOf(report).reduce(
    (last, item) => (before.ids.has(item.id) ? Math.max(last, item.sequence) : last),
    0,
  );
  return { sequence, disclosures: before.disclosures };
}

/**
 * Marks a report as seen once somebody is known to be looking: at once for the one that they opened, and for one that
 * a poll brought, at their next press. A reply that arrives on an abandoned page so stays unread.
 */
export function useMarkSeen(report: VerifiedReport): void {
  const opened = useRef(report).current;
  useEffect(() => {
    const waiting = new AbortController();
    function listen(): void {
      for (const type of SIGNS_OF_LIFE) addEventListener(type, seen, { signal: waiting.signal, passive: true });
    }
    function seen(): void {
      for (const type of SIGNS_OF_LIFE) removeEventListener(type, seen);
      // A mark that is not stored only leaves something new, and the next press tries again.
      report.markSeen().catch(listen);
    }
    if (report === opened && !document.hidden) seen();
    else listen();
    return () => waiting.abort();
  }, [report]);
}
