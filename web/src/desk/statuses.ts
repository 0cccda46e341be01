import type { Session } from "../api/session";
import { localized, t } from "../i18n";
import type { Option } from "../ui/fields";

/** Lists every status that a report can have, in the order of work. */
export async function loadStatuses(session: Session): Promise<Option[]> {
  const { statuses } = await session.request("GET /statuses", {});
  const builtIn = (id: "new" | "open" | "closed") => ({ id, label: t(`status.${id}`) });
  return [
    builtIn("new"),
    builtIn("open"),
    ...statuses.map(({ id, name }) => ({ id, label: localized(name) })),
    builtIn("closed"),
  ];
}

export const statusName = (statuses: Option[], id: string) =>
  statuses.find((status) => status.id === id)?.label ?? t("status.open");
