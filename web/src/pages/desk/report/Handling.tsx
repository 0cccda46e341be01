// A report's status, and the deadline that comes next.

import { useState } from "preact/hooks";
import type { Attempt } from "../../../api/attempt";
import { t } from "../../../i18n";
import { formatDate } from "../../../i18n/format";
import { announce } from "../../../ui/announce";
import { FormDialog } from "../../../ui/dialog";
import { ErrorNotice } from "../../../ui/feedback";
import { Select } from "../../../ui/fields";
import { flash } from "../../../ui/flash";
import { useLoad } from "../../../ui/hooks";
import { useChoice } from "../../../ui/task";
import type { ReportProps } from "../../shared/report/useReport";
import { loadStatuses } from "../../shared/staff/statuses";
import { type Deadline, deadlineInWords, deadlineTone, nextDeadline } from "../deadlines";

const RECORDED_BY = {
  acknowledge: "POST /reports/{id}/acknowledgement",
  feedback: "POST /reports/{id}/feedback",
} as const;

export function Status({ session, report: { stored }, reload }: ReportProps) {
  const statuses = useLoad(() => loadStatuses(session));
  const save = (status: string, attempt: Attempt) =>
    session
      .request("PUT /reports/{id}/status", { id: stored.id, body: { status } }, attempt)
      .then(() => announce(t("common.saved")))
      .finally(reload);
  const status = useChoice(save);
  // An arrow key is enough to choose a status, and the whistleblower sees this one.
  const [closing, setClosing] = useState(false);
  return (
    <>
      <Select
        label={t("report.status")}
        options={statuses.value ?? []}
        value={closing ? "closed" : (status.pending ?? stored.status)}
        onChange={(chosen) => (chosen === "closed" ? setClosing(true) : status.choose(chosen))}
      />
      {closing && (
        <FormDialog
          title={t("progress.closeTitle")}
          action={t("progress.close")}
          // A status that is still on its way would arrive after this one.
          disabled={status.pending !== undefined}
          onSubmit={(attempt) => save("closed", attempt)}
          onClose={() => setClosing(false)}
        >
          <p>{t("progress.closeHint")}</p>
        </FormDialog>
      )}
      <ErrorNotice error={status.error} />
      <ErrorNotice error={statuses.error} onRetry={statuses.reload} />
    </>
  );
}

export function NextDeadline({ report: { stored } }: ReportProps) {
  const deadline = nextDeadline(stored);
  if (!deadline) return null;
  const { what, state, at } = deadline;
  return (
    <p class={`report-deadline ${deadlineTone(deadline)}`}>
      <strong>{deadlineInWords(deadline)}</strong>
      <span class="hint">
        {t(`deadline.${what}.${state === "overdue" ? "overdue" : "due"}`, { date: formatDate(at) })}
      </span>
    </p>
  );
}

/** Records that the next deadline was met. It asks first, since that cannot be undone. */
export function MeetDeadline({ session, report: { stored }, reload, primary }: ReportProps & { primary: boolean }) {
  // The dialog keeps what it was opened for, even if a colleague has done that meanwhile.
  const [asking, setAsking] = useState<Deadline["what"]>();
  const next = nextDeadline(stored);

  async function record(what: Deadline["what"], attempt: Attempt) {
    await session.request(RECORDED_BY[what], { id: stored.id }, attempt);
    flash(t(`progress.${what}Done`));
    await reload();
  }

  return (
    <>
      {next && (
        <button type="button" class={primary ? "primary" : undefined} onClick={() => setAsking(next.what)}>
          {t(`progress.${next.what}`)}
        </button>
      )}
      {asking && (
        <FormDialog
          title={t(`progress.${asking}Title`)}
          action={t(`progress.${asking}`)}
          onSubmit={(attempt) => record(asking, attempt)}
          reload={reload}
          onClose={() => setAsking(undefined)}
        >
          <p>{t(`progress.${asking}Hint`)}</p>
          <p>{t("progress.final")}</p>
        </FormDialog>
      )}
    </>
  );
}
