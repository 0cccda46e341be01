import type { Schemas } from "../../../api/types";
import type { Session } from "../../../client/session";
import { localized, t } from "../../../i18n";
import type { Option } from "../../../ui/fields";

/** The list is kept, and the language can change meanwhile. */
const wordedWhenRead = (id: string, word: () => string): Option => ({
  id,
  get label() {
    return word();
  },
});

/** Lists every status that a report can have, in the order of work. */
export function statusOptions(statuses: Schemas["Status"][]): Option[] {
  const builtIn = (id: "new" | "open" | "closed") => wordedWhenRead(id, () => t(`status.${id}`));
  return [
    builtIn("new"),
    builtIn("open"),
    ...statuses.map(({ id, name }) => wordedWhenRead(id, () => localized(name))),
    builtIn("closed"),
  ];
}

export const loadStatuses = async (session: Session) =>
  statusOptions((await session.request("GET /statuses", {})).statuses);

export const statusName = (statuses: Option[], id: string) =>
  statuses.find((status) => status.id === id)?.label ?? t("status.open");
