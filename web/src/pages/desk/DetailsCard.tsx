import { useState } from "preact/hooks";
import { serverTime } from "../../api/site";
import { localized, t } from "../../i18n";
import { formatDate, formatTime } from "../../i18n/format";
import { FormDialog } from "../../ui/dialog";
import { TextField } from "../../ui/fields";
import { Card, Facts } from "../../ui/layout";
import type { ReportProps } from "../shared/report/useReport";
import { dayAfter, endOfDay } from "./days";
import { ExportDialog } from "./export/ExportDialog";

const POSTPONABLE = {
  access: { route: "PUT /reports/{id}/access-end", field: "wb_access_ends_at" },
  expiry: { route: "PUT /reports/{id}/expiry", field: "expires_at" },
} as const;

type Postponable = keyof typeof POSTPONABLE;

function PostponeDialog({
  session,
  report: { stored },
  reload,
  what,
  onClose,
}: ReportProps & { what: Postponable; onClose(): void }) {
  const { route, field } = POSTPONABLE[what];
  const from = Math.max(Date.parse(stored[field] ?? ""), serverTime());
  const [day, setDay] = useState(dayAfter(from, 90));
  const postpone = () => session.request(route, { id: stored.id, body: { until: endOfDay(day) } }).then(reload);
  return (
    <FormDialog title={t(`postpone.${what}`)} action={t("common.save")} onSubmit={postpone} onClose={onClose}>
      <TextField
        label={t(`postpone.${what}Until`)}
        faults={["not_later"]}
        value={day}
        onChange={setDay}
        input={{ type: "date", required: true, min: dayAfter(from, 1), max: dayAfter(from, 36_000) }}
      />
    </FormDialog>
  );
}

export function DetailsCard({ onGone, ...props }: ReportProps & { onGone(): void }) {
  const {
    session,
    report: { stored },
  } = props;
  const [dialog, setDialog] = useState<Postponable | "export" | "delete">();
  const onClose = () => setDialog(undefined);
  const postponable = (what: Postponable, time: string) => (
    <span class="heading">
      {formatDate(time)}
      <button
        type="button"
        class="quiet"
        hidden={stored.legacy}
        aria-label={t(`postpone.${what}`)}
        onClick={() => setDialog(what)}
      >
        {t(`postpone.${what}Short`)}
      </button>
    </span>
  );
  return (
    <Card title={t("report.details")}>
      <Facts
        facts={[
          [t("report.received"), formatTime(stored.created_at)],
          [t("transport.label"), stored.transport && t(`transport.${stored.transport}`)],
          [t("report.enteredBy"), stored.entered_by],
          [t("legacy.formerNumber"), stored.former_number],
          [t("report.channel"), localized(stored.channel_name)],
          stored.wb_has_access
            ? [t("report.accessUntil"), postponable("access", stored.wb_access_ends_at)]
            : [t("report.accessEndedOn"), formatDate(stored.wb_access_ends_at)],
          [t("report.expires"), stored.expires_at && postponable("expiry", stored.expires_at)],
        ]}
      />
      <div class="actions">
        <button type="button" onClick={() => setDialog("export")}>
          {t("common.export")}
        </button>
        <button type="button" class="danger" hidden={stored.legacy} onClick={() => setDialog("delete")}>
          {t("report.delete")}
        </button>
      </div>
      {(dialog === "access" || dialog === "expiry") && <PostponeDialog {...props} what={dialog} onClose={onClose} />}
      {dialog === "export" && <ExportDialog {...props} onClose={onClose} />}
      {dialog === "delete" && (
        <FormDialog
          title={t("report.deleteTitle")}
          action={t("report.deleteAction")}
          danger
          onClose={onClose}
          onSubmit={() => session.request("DELETE /reports/{id}", { id: stored.id }).then(onGone)}
        >
          <p>{t("report.deleteWarning")}</p>
        </FormDialog>
      )}
    </Card>
  );
}
