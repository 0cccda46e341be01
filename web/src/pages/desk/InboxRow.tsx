import type { Summary } from "../../api/types";
import { localized, t } from "../../i18n";
import { formatDate } from "../../i18n/format";
import { Badge } from "../../ui/feedback";
import { Private } from "../../ui/layout";
import { expiresSoon, hasOneReader, nextDeadline } from "./deadlines";
import type { Row } from "./rows";

export const reportNumber = ({ number }: { number?: number }) => t("report.number", { number: String(number) });

export function DeadlineBadge({ report }: { report: Summary }) {
  const deadline = nextDeadline(report);
  if (!deadline) return null;
  const { what, state, at } = deadline;
  const tone = ({ later: "info", soon: "warning", overdue: "danger" } as const)[state];
  return (
    <Badge tone={tone}>
      {t(`deadline.${what}.${state === "overdue" ? "overdue" : "due"}`, { date: formatDate(at) })}
    </Badge>
  );
}

interface Props {
  row: Row;
  status: string;
  selected: boolean;
  onSelect(selected: boolean): void;
  onOpen(): void;
}

export function InboxRow({ row: { summary, title, labels }, status, selected, onSelect, onOpen }: Props) {
  return (
    <>
      <label class="choice">
        <input
          type="checkbox"
          autocomplete="off"
          aria-label={t("inbox.select", { report: reportNumber(summary) })}
          checked={selected}
          onChange={(event) => onSelect(event.currentTarget.checked)}
        />
      </label>
      <button type="button" class={summary.unread ? "tile unread" : "tile"} onClick={onOpen}>
        <span class="title">{title === undefined ? t("inbox.unreadable") : <Private>{title}</Private>}</span>
        <span class="hint">
          {[reportNumber(summary), status, localized(summary.channel_name), formatDate(summary.updated_at)].join(" · ")}
          {labels.map((label, index) => (
            <span key={index} class="label">
              <Private>{label}</Private>
            </span>
          ))}
        </span>
        <span class="badges">
          {summary.unread && <Badge tone="success">{t("inbox.unread")}</Badge>}
          {summary.legacy && <Badge tone="warning">{t("legacy.badge")}</Badge>}
          <DeadlineBadge report={summary} />
          {expiresSoon(summary) && (
            <Badge tone="danger">
              {summary.kept_while_unread
                ? t("inbox.keptWhileUnread")
                : t("inbox.expires", { date: formatDate(summary.expires_at ?? "") })}
            </Badge>
          )}
          {hasOneReader(summary) && <Badge tone="warning">{t("inbox.need.oneReader")}</Badge>}
          {!summary.wb_has_access && <Badge>{t("inbox.accessEnded")}</Badge>}
        </span>
      </button>
    </>
  );
}
