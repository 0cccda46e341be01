import type { User } from "../../../api/types";
import type { StaffSession } from "../../../client/staff/session";
import type { SiteProps } from "../../../ui/layout";

/** The pages in each role's menu, by group. The first is where the role starts. */
export const MENUS = {
  recipient: { main: ["inbox", "statistics"] },
  custodian: { main: ["requests"] },
  admin: {
    main: ["setup"],
    reporting: ["users", "channels", "questionnaires"],
    settings: ["site", "languages", "security"],
    records: ["statistics", "audit"],
  },
} as const satisfies Record<User["role"], Record<string, string[]>>;

type PagesIn<Menu> = Menu extends Record<string, readonly (infer Name)[]> ? Name : never;

export type Page = PagesIn<(typeof MENUS)[User["role"]]> | "account";

export const pagesOf = (role: User["role"]): Page[] => [...Object.values(MENUS[role]).flat(), "account"];

export interface View {
  page?: Page;
  /** The one thing that is open on the page, such as a report, or "new". */
  id?: string;
  /** A part of that thing, such as a tab. */
  part?: string;
}

/** With "replace", the view takes the place of the one on show in the browser's history. */
export type Go = (view: View, how?: "replace") => void;

export interface PageProps extends SiteProps, Pick<View, "part"> {
  session: StaffSession;
  go: Go;
  /** Draws the pages again after a change to the user's own account. */
  onChanged(): void;
}
