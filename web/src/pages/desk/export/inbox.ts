import { localized, t } from "../../../i18n";
import type { Option } from "../../../ui/fields";
import type { Cell } from "../../shared/staff/csv";
import { statusName } from "../../shared/staff/statuses";
import type { Row } from "../rows";

const DATES = [
  "created_at",
  "updated_at",
  "acknowledge_due_at",
  "acknowledged_at",
  "feedback_due_at",
  "feedback_at",
  "closed_at",
  "expires_at",
] as const;
const COLUMNS = ["number", "title", "channel", "status", "labels", "recipients", ...DATES] as const;

export function inboxTable(rows: Row[], statuses: Option[]): Cell[][] {
  const lines = rows.map(({ summary, title, labels }) => [
    summary.number,
    title ?? t("inbox.unreadable"),
    localized(summary.channel_name),
    statusName(statuses, summary.status),
    labels.join(", "),
    summary.recipient_ids.length,
    ...DATES.map((date) => summary[date]),
  ]);
  return [COLUMNS.map((column) => t(`csv.${column}`)), ...lines];
}
