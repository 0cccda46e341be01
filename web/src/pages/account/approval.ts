import { IN_BACKGROUND } from "../../api/request";
import type { StaffSession } from "../../client/staff/session";
import { usePolling } from "../../ui/polling";

/** While the user waits for an admin to approve their newest key, calls onApproved once that has happened. */
export function useApproval(session: StaffSession, waits: boolean, onApproved: () => Promise<unknown>): void {
  usePolling(async () => {
    if (waits && !(await session.refresh(IN_BACKGROUND)).awaits_signing) await onApproved();
  });
}
