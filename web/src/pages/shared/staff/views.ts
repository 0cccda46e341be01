import type { User } from "../../../api/types";
import type { StaffSession } from "../../../client/staff/session";
import type { SiteProps } from "../../../ui/layout";

/** The pages in each role's menu. The first is where the role starts. */
export const MENUS = {
  recipient: ["inbox", "statistics", "account"],
  custodian: ["requests", "account"],
  admin: [
    "setup",
    "users",
    "channels",
    "questionnaires",
    "site",
    "languages",
    "security",
    "statistics",
    "audit",
    "account",
  ],
} as const satisfies Record<User["role"], string[]>;

export type Page = (typeof MENUS)[User["role"]][number];

export interface View {
  page?: Page;
  /** The one thing that is open on the page, such as a report, or "new". */
  id?: string;
}

export interface PageProps extends SiteProps {
  session: StaffSession;
  go(view: View): void;
  /** Draws the pages again after a change to the user's own account. */
  onChanged(): void;
}
