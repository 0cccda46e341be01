import { localized, t } from "../../../i18n";
import { statusName, statusOptions } from "../../shared/staff/statuses";
import type { Overview, Row } from "./rows";

const NAMES_SHOWN = 2;

export const channelOf = (overview: Overview | undefined, row: Row) =>
  localized(overview?.channels.find(({ id }) => id === row.channel_id)?.name);

export const statusOf = (overview: Overview | undefined, row: Row) =>
  statusName(statusOptions(overview?.statuses ?? []), row.status);

/** Says who can read a report. A colleague whose account is disabled cannot. */
export function readersOf(overview: Overview | undefined, row: Row, ownID: string | undefined): string {
  const others =
    overview?.recipients.filter(({ id, disabled }) => id !== ownID && !disabled && row.recipient_ids.includes(id)) ??
    [];
  if (others.length === 0) return t("inbox.onlyYou");
  const names = [t("common.you"), ...others.slice(0, NAMES_SHOWN).map(({ name }) => name)].join(", ");
  return others.length > NAMES_SHOWN ? `${names} +${others.length - NAMES_SHOWN}` : names;
}
