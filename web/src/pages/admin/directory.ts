import { serverTime } from "../../api/site";
import type { AdminChannel, Schemas, User } from "../../api/types";
import type { Session } from "../../client/session";
import { t } from "../../i18n";
import { type Loaded, useLoad } from "../../ui/hooks";
import { usePolling } from "../../ui/polling";

/** The site's users and channels, which most admin pages need together. */
export interface Directory {
  users: User[];
  channels: AdminChannel[];
}

/** It keeps itself up to date, since a change that was cancelled too late can arrive at any time. */
export function useDirectory(session: Session): Loaded<Directory> {
  const loaded = useLoad(async () => {
    const [{ users }, { channels }] = await Promise.all([
      session.request("GET /admin/users", {}),
      session.request("GET /admin/channels", {}),
    ]);
    return { users, channels };
  });
  usePolling(loaded.reload);
  return loaded;
}

export function stateOf(user: User): "disabled" | "lapsed" | "waiting" | "active" {
  if (user.disabled) return "disabled";
  if (user.claim_by && Date.parse(user.claim_by) <= serverTime()) return "lapsed";
  return user.password_change_needed ? "waiting" : "active";
}

/** Warns when a whistleblower who waits for their feedback could find their receipt expired. */
export function accessWarning({
  access_days,
  acknowledge_days = 0,
  feedback_months = 0,
}: Schemas["ChannelDetails"]): string | undefined {
  const longestWait = acknowledge_days + feedback_months * 31;
  return access_days < longestWait ? t("channels.accessTooShort", { count: longestWait }) : undefined;
}
