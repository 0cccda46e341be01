import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Session } from "../../client/session";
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
 * Holds a sign-in, and drops it with its keys when its owner walks away or the server ends it. Unsent texts are
 * kept encrypted to the owner's key, and come back when they sign in again.
 */
export function useLockable<S extends Session>(): Lockable<S> {
  const [session, setSession] = useState<S>();
  const [lockedBecause, setLockedBecause] = useState<LockReason>();
  const sealedDrafts = useRef<string | undefined>(undefined);
  const [holdsDrafts, setHoldsDrafts] = useState(false);
  useLeaveWarning(holdsDrafts);

  useLayoutEffect(() => {
    if (!session) return;
    const lock = async (reason: LockReason) => {
      session.onEnded = () => {};
      setSession(undefined);
      setLockedBecause(reason);
      if (Object.values(session.drafts).some(Boolean)) {
        sealedDrafts.current = await session.sealDrafts().catch(() => undefined);
        setHoldsDrafts(true);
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
      if (sealedDrafts.current) await next.restoreDrafts(sealedDrafts.current);
      sealedDrafts.current = undefined;
      setHoldsDrafts(false);
      setLockedBecause(undefined);
      setSession(next);
    },
    signOut() {
      session?.close();
      setSession(undefined);
    },
  };
}
