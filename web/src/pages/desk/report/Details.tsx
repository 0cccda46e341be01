import { t } from "../../../i18n";
import { formatDate, formatTime } from "../../../i18n/format";
import { Facts } from "../../../ui/layout";
import { nextDeadline } from "../deadlines";
import type { ActionProps } from "./Actions";
import { SidePart } from "./SidePart";

export function Details({ report: { stored }, onAction }: ActionProps) {
  const { acknowledged_at, feedback_at, feedback_due_at } = stored;
  const postponable = (what: "access" | "expiry", time: string) => (
    <>
      {formatDate(time)}{" "}
      {!stored.legacy && (
        <button type="button" class="link" aria-label={t(`postpone.${what}`)} onClick={() => onAction(what)}>
          {t(`postpone.${what}Short`)}
        </button>
      )}
    </>
  );
  return (
    <SidePart title={t("report.details")}>
      <Facts
        facts={[
          [t("report.received"), formatTime(stored.created_at)],
          [t("transport.label"), stored.transport && t(`transport.${stored.transport}`)],
          [t("report.enteredBy"), stored.entered_by],
          [t("legacy.formerNumber"), stored.former_number],
          [t("progress.acknowledged"), acknowledged_at && formatDate(acknowledged_at)],
          [t("progress.feedbackGiven"), feedback_at && formatDate(feedback_at)],
          [
            t("progress.feedbackDue"),
            nextDeadline(stored)?.what === "acknowledge" && formatDate(feedback_due_at ?? ""),
          ],
          stored.wb_has_access
            ? [t("report.accessUntil"), postponable("access", stored.wb_access_ends_at)]
            : [t("report.accessEndedOn"), formatDate(stored.wb_access_ends_at)],
          [t("report.expires"), stored.expires_at && postponable("expiry", stored.expires_at)],
        ]}
      />
    </SidePart>
  );
}
