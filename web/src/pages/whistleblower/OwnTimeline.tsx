import { Check } from "lucide";
import type { Report } from "../../api/types";
import { t } from "../../i18n";
import { formatDate } from "../../i18n/format";
import { Icon } from "../../ui/Icon";

interface Stage {
  title: string;
  reached: boolean;
  /** What the date is, unless it is that of the stage itself. */
  note?: string;
  date?: string;
}

export function stagesOf(report: Readonly<Report>): Stage[] {
  const { created_at, status, acknowledged_at, acknowledge_due_at, feedback_at, feedback_due_at, closed_at } = report;
  const isClosed = status === "closed";
  const due = (note: string, date?: string) => (date && !isClosed ? { note, date } : {});
  const stages = [
    { title: t("own.sent"), reached: true, date: created_at },
    {
      title: t("own.received"),
      reached: status !== "new" || Boolean(acknowledged_at),
      ...(acknowledged_at
        ? { note: t("own.acknowledged"), date: acknowledged_at }
        : due(t("own.acknowledgeDue"), acknowledge_due_at)),
    },
    {
      title: t("own.status.open"),
      // An imported report has no deadlines, and so is never acknowledged.
      reached: Boolean(acknowledged_at || feedback_at) || (!acknowledge_due_at && status !== "new"),
      ...(feedback_at
        ? { note: t("own.feedbackGiven"), date: feedback_at }
        : due(t("own.feedbackDue"), feedback_due_at)),
    },
    { title: t("own.status.closed"), reached: isClosed, date: closed_at },
  ];
  // A stage that a closed report has skipped is not still to come.
  return stages.filter(({ reached }) => reached || !isClosed);
}

/** Shows how far a report has come. */
export function OwnTimeline({ report }: { report: Readonly<Report> }) {
  const stages = stagesOf(report);
  const current = stages.filter(({ reached }) => reached).at(-1);
  return (
    <ol class="timeline" aria-label={t("own.status")}>
      {stages.map((stage) => (
        <li
          key={stage.title}
          class={stage.reached ? "reached" : undefined}
          aria-current={stage === current ? "step" : undefined}
        >
          <span class="dot">{stage.reached && <Icon of={Check} />}</span>
          <strong>{stage.title}</strong>
          {!stage.reached && <span class="unseen">{t("own.notYet")}</span>}
          {stage.date && (
            <span class="hint">
              {stage.note} <span class="date">{formatDate(stage.date)}</span>
            </span>
          )}
        </li>
      ))}
    </ol>
  );
}
