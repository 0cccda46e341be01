import { t } from "../../../i18n";
import type { Cell } from "../../shared/staff/csv";
import { labelsIn, titleIn } from "../inbox/head";
import { channelOf, statusOf } from "../inbox/names";
import type { Row } from "../inbox/rows";
import type { InboxState } from "../inbox/state";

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

export function inboxTable(rows: Row[], { overview, contents }: InboxState): Cell[][] {
  const lines = rows.map((row) => {
    const head = contents.headOf(row);
    return [
      row.number,
      head && titleIn(head),
      channelOf(overview, row),
      statusOf(overview, row),
      labelsIn(head).join(", "),
      row.recipient_ids.length,
      ...DATES.map((date) => row[date]),
    ];
  });
  return [COLUMNS.map((column) => t(`csv.${column}`)), ...lines];
}
