import { useState } from "preact/hooks";
import { sendText } from "../../client/write";
import { newID } from "../../crypto/format";
import { t } from "../../i18n";
import { formatDate } from "../../i18n/format";
import { plain } from "../../typed";
import { announce } from "../../ui/announce";
import { ErrorNotice } from "../../ui/feedback";
import { Form, Select, TextField } from "../../ui/fields";
import { useChoice, useLoad, useTask } from "../../ui/hooks";
import { Card, Facts, Private } from "../../ui/layout";
import { TaskButton } from "../../ui/TaskButton";
import type { ReportProps } from "../shared/report/useReport";
import { loadStatuses } from "../shared/staff/statuses";
import { nextDeadline } from "./deadlines";
import { DeadlineBadge } from "./InboxRow";
import { labelText } from "./labels";

const MAX_LABEL = 60;

const saySaved = () => announce(t("common.saved"));

function Labels({ session, report, reload, confirmReaders }: ReportProps) {
  const labels = report.items.label;
  const [typed, setTyped] = useState("");
  const task = useTask();
  const text = typed.trim();

  async function add() {
    if (text && !labels.some(({ content }) => plain(content?.body ?? "") === plain(text)))
      await sendText(report, { kind: "label", id: newID(), body: text }, confirmReaders).then(saySaved);
    setTyped("");
    await reload();
  }

  const remove = (part: string) =>
    session
      .request("DELETE /reports/{id}/labels/{part}", { id: report.stored.id, part })
      .then(saySaved)
      .finally(reload);
  return (
    <Form task={task} onSubmit={add} actions={text && <button type="submit">{t("labels.add")}</button>}>
      <TextField
        label={t("labels.title")}
        faults={["too_many_labels"]}
        value={typed}
        onChange={setTyped}
        input={{ maxLength: MAX_LABEL, placeholder: t("labels.hint") }}
      />
      <div class="actions">
        {labels.map((item) => {
          const { id } = item.stored;
          const label = labelText(item, MAX_LABEL) ?? t("labels.damaged");
          return (
            <TaskButton
              key={id}
              class="label"
              translate={false}
              aria-label={`${t("common.remove")}: ${label}`}
              work={() => remove(id)}
            >
              <Private>{label}</Private> ×
            </TaskButton>
          );
        })}
      </div>
    </Form>
  );
}

export function ProgressCard(props: ReportProps) {
  const {
    session,
    report: { stored },
    reload,
  } = props;
  const { id, acknowledged_at, feedback_at, feedback_due_at } = stored;
  const statuses = useLoad(() => loadStatuses(session));
  const task = useTask();
  const change = (changing: Promise<unknown>) => changing.then(saySaved).finally(reload);
  const status = useChoice((status: string) =>
    change(session.request("PUT /reports/{id}/status", { id, body: { status } })),
  );
  const meet = (what: string) =>
    change(
      session.request(what === "acknowledge" ? "POST /reports/{id}/acknowledgement" : "POST /reports/{id}/feedback", {
        id,
      }),
    );
  const next = nextDeadline(stored);
  return (
    <Card title={t("progress.title")}>
      <Select
        label={t("inbox.filter.status")}
        options={statuses.value ?? []}
        value={status.pending ?? stored.status}
        onChange={status.choose}
      />
      <Facts
        facts={[
          [t("progress.acknowledged"), acknowledged_at && formatDate(acknowledged_at)],
          [t("progress.feedbackGiven"), feedback_at && formatDate(feedback_at)],
          [t("progress.next"), next && <DeadlineBadge report={stored} />],
          [t("progress.feedbackDue"), next?.what === "acknowledge" && feedback_due_at && formatDate(feedback_due_at)],
        ]}
      />
      {next && (
        <div class="stack tight">
          <button type="button" aria-disabled={task.busy} onClick={() => task.run(() => meet(next.what))}>
            {t(`progress.${next.what}`)}
          </button>
          <p class="hint">{t(`progress.${next.what}Hint`)}</p>
        </div>
      )}
      <ErrorNotice error={task.error ?? status.error ?? statuses.error} />
      <Labels {...props} />
    </Card>
  );
}
