import { useLayoutEffect, useState } from "preact/hooks";
import type { LockedDrafts, Session } from "../../client/session";
import { useLeaveWarning } from "../../ui/hooks";
import { watchIdle } from "../../ui/idle";

export type LockReason = "idle" | "ended";

export interface Lockable<S> {
  session: S | undefined;
  lockedBecause: LockReason | undefined;
  begin(session: S): Promise<void>;
  signOut(): void;
}

/**
 * Holds a sign-in, and drops it with its keys when its owner walks away or the server ends it. Unsent work is
 * kept encrypted to the owner's key, and comes back when they sign in again.
 */
export function useLockable<S extends Session>(): Lockable<S> {
  const [session, setSession] = useState<S>();
  const [lockedBecause, setLockedBecause] = useState<LockReason>();
  // Several people can take turns at one page.
  const [locked] = useState(() => new Set<Promise<LockedDrafts | undefined>>());
  useLeaveWarning(locked.size > 0);

  useLayoutEffect(() => {
    if (!session) return;
    const lock = async (reason: LockReason) => {
      session.onEnded = () => {};
      setSession(undefined);
      setLockedBecause(reason);
      if (session.drafts.places.length > 0) {
        const drafts = session.lockDrafts().catch(() => undefined);
        locked.add(drafts);
        await drafts;
      }
      session.close();
    };
    session.onEnded = () => void lock("ended");
    return watchIdle(() => void lock("idle"));
  }, [session]);

  return {
    session,
    lockedBecause,
    async begin(next) {
      for (const locking of locked) {
        const drafts = await locking;
        if (!drafts || (await next.unlockDrafts(drafts))) locked.delete(locking);
      }
      setLockedBecause(undefined);
      setSession(next);
    },
    signOut() {
      session?.close();
      setSession(undefined);
    },
  };
}
