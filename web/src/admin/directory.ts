import type { Session } from "../api/session";
import { serverTime } from "../api/site";
import type { AdminChannel, Text, User } from "../api/types";
import { language } from "../i18n";
import { type Loaded, useLoad } from "../ui/hooks";

/** The site's users and channels, which most admin pages need together. */
export interface Directory {
  users: User[];
  channels: AdminChannel[];
}

export function useDirectory(session: Session): Loaded<Directory> {
  return useLoad(async () => {
    const [{ users }, { channels }] = await Promise.all([
      session.request("GET /admin/users", {}),
      session.request("GET /admin/channels", {}),
    ]);
    return { users, channels };
  });
}

export function stateOf(user: User): "disabled" | "lapsed" | "waiting" | "active" {
  if (user.disabled) return "disabled";
  if (user.claim_by && Date.parse(user.claim_by) <= serverTime()) return "lapsed";
  return user.password_change_needed ? "waiting" : "active";
}

/** Binds a text field to the interface's language of a text, and leaves its other languages alone. */
export function inLanguage(text: Text | undefined, onChange: (text: Text) => void) {
  return { value: text?.[language] ?? "", onChange: (value: string) => onChange({ ...text, [language]: value }) };
}
