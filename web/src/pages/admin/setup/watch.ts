// Keeps the admin's first page and the count beside its name in step, and fetches for only one of them.

import { useLayoutEffect } from "preact/hooks";
import type { StaffSession } from "../../../client/staff/session";
import { useRedraw } from "../../../ui/hooks";
import type { Finding } from "./probe";
import type { SiteState } from "./state";

interface Known {
  state?: SiteState;
  /** It is kept for as long as the sign-in, so that the page tests unasked only once. */
  proxy?: Finding | "untested";
}

const sessions = new WeakMap<StaffSession, { known: Known; watchers: Set<() => void> }>();

/** Returns what has been found out about the site during this sign-in, and a way to add to it. */
export function useKnown(session: StaffSession): [Known, (more: Known) => void] {
  const redraw = useRedraw();
  const shared = sessions.get(session) ?? { known: {}, watchers: new Set() };
  sessions.set(session, shared);
  useLayoutEffect(() => {
    shared.watchers.add(redraw);
    return () => void shared.watchers.delete(redraw);
  }, [shared]);

  function learn(more: Known): void {
    shared.known = { ...shared.known, ...more };
    for (const watcher of shared.watchers) watcher();
  }

  return [shared.known, learn];
}
