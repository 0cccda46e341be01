import { useMemo, useState } from "preact/hooks";
import { language, t } from "../../../i18n";
import { formatDate } from "../../../i18n/format";
import { Badge } from "../../../ui/feedback";
import { useGradually } from "../../../ui/hooks";
import { Private } from "../../../ui/layout";
import { deadlineInWords, nextDeadline } from "../deadlines";
import { reportNumber } from "../number";
import { labelsIn, titleIn } from "./head";
import { channelOf, readersOf, statusOf } from "./names";
import { ROWS_PER_PAGE, type Row } from "./rows";
import type { InboxState } from "./state";

const COLUMNS = ["number", "title", "channel", "status", "readers", "deadline"] as const;
/** As many as a slow phone can draw and lay out without seeming stuck. */
const ROWS_PER_FRAME = 5;

interface Props {
  inbox: InboxState;
  ownID: string | undefined;
  onOpen(row: Row): void;
}

function DeadlineCell({ row }: { row: Row }) {
  const deadline = nextDeadline(row);
  if (!deadline) return <td class="cell-deadline" />;
  return (
    <td class="cell-deadline" title={formatDate(deadline.at)}>
      <span class={deadline.state}>{deadlineInWords(deadline)}</span>{" "}
      <span class="due-for">{t(`inbox.step.${deadline.what}`)}</span>
    </td>
  );
}

function TableRow({ inbox, row, ownID, onOpen }: Props & { row: Row }) {
  const { overview } = inbox;
  const head = inbox.contents.headOf(row);
  const selected = inbox.selected.has(row.id);
  const pending = inbox.error === undefined ? t("common.decrypting") : reportNumber(row);
  const isUnread = row.views.includes("unread");
  // Titles arrive one by one, and each must not draw all rows again.
  return useMemo(
    () => (
      <tr data-id={row.id} class={`${isUnread ? "unread" : ""} ${selected ? "selected" : ""}`}>
        <td class="cell-tick">
          <label>
            <input
              type="checkbox"
              autocomplete="off"
              aria-label={t("inbox.select", { report: reportNumber(row) })}
              checked={selected}
              onChange={(event) => inbox.select([row], event.currentTarget.checked)}
            />
          </label>
        </td>
        <td class="cell-number">{row.number}</td>
        <td class="cell-title">
          <div>
            <button type="button" class={head ? "title" : "title pending"} onClick={() => onOpen(row)}>
              {head?.title ? <Private>{head.title}</Private> : <i>{head ? titleIn(head) : pending}</i>}
            </button>
            {isUnread && <span class="unseen">{t("inbox.view.unread")}</span>}
            {labelsIn(head).map((label, index) => (
              <span key={index} class="tag">
                <Private>{label}</Private>
              </span>
            ))}
            {row.legacy && <Badge>{t("legacy.badge")}</Badge>}
            {row.views.includes("expiring") && (
              <Badge tone={row.kept_while_unread ? "info" : "warning"}>
                {row.kept_while_unread
                  ? t("inbox.keptWhileUnread")
                  : t("inbox.expires", { date: formatDate(row.expires_at ?? "") })}
              </Badge>
            )}
          </div>
        </td>
        <td class="cell-channel">
          <bdi>{channelOf(overview, row)}</bdi>
        </td>
        <td class="cell-status">
          <bdi>{statusOf(overview, row)}</bdi>
        </td>
        <td class="cell-readers">
          <bdi>{readersOf(overview, row, ownID)}</bdi>
        </td>
        <DeadlineCell row={row} />
      </tr>
    ),
    [row, head, selected, overview, pending, language],
  );
}

export function Table({ rows, ...props }: Props & { rows: Row[] }) {
  // Going back to a row needs all of them at once.
  const [isReturn] = useState(props.inbox.place !== undefined);
  const drawn = useGradually(ROWS_PER_PAGE, ROWS_PER_FRAME);
  const shown = isReturn ? rows : rows.slice(0, drawn);
  const isBusy = !props.inbox.isSettled || shown.length < rows.length;
  return (
    <table class="table inbox" aria-label={t("inbox.table")} aria-busy={isBusy}>
      <thead>
        <tr>
          <td class="cell-tick" />
          {COLUMNS.map((column) => (
            <th key={column} scope="col" class={`cell-${column}`}>
              {t(`inbox.column.${column}`)}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {shown.map((row) => (
          <TableRow key={row.id} row={row} {...props} />
        ))}
      </tbody>
    </table>
  );
}
