import { useState } from "preact/hooks";
import type { Session } from "../../client/session";
import { useLeaveWarning } from "../../ui/hooks";

/** A form's unsaved value. It is kept with the session's drafts, so that neither the idle lock nor a look at another page loses it. */
export function useDraft<T>(session: Session, key: string, stored: T) {
  const [value, setValue] = useState<T>(() => JSON.parse(session.drafts[key] ?? "null") ?? stored);
  const [saved, setSaved] = useState<{ value: T }>();
  useLeaveWarning(key in session.drafts);
  return {
    value,
    set(changed: T): void {
      session.drafts[key] = JSON.stringify(changed);
      setValue(changed);
    },
    discard: () => delete session.drafts[key],
    /** What was typed while the request was under way stays a draft. */
    markSaved(): void {
      if (session.drafts[key] === JSON.stringify(value)) delete session.drafts[key];
      setSaved({ value });
    },
    isSaved: saved?.value === value,
  };
}
