import type { Attempt } from "../../../api/attempt";
import type { VerifiedReport } from "../../../client/report";
import { sendText } from "../../../client/write";
import { hasCode } from "../../../failure";
import { t } from "../../../i18n";
import { announce } from "../../../ui/announce";
import { Form, TextField } from "../../../ui/fields";
import { flash } from "../../../ui/flash";
import { Private } from "../../../ui/layout";
import { TaskButton } from "../../../ui/TaskButton";
import { useTask } from "../../../ui/task";
import { useDraft } from "../../shared/draft";
import type { ReportProps } from "../../shared/report/useReport";
import { labelKey, labelText } from "../labels";

const MAX_LABEL = 60;

interface Label {
  text: string;
  /** Two colleagues can add the same label at once. */
  ids: string[];
}

function labelsOf(report: VerifiedReport): Map<string, Label> {
  const labels = new Map<string, Label>();
  for (const item of report.items.label) {
    const text = labelText(item, MAX_LABEL) ?? t("labels.damaged");
    const label = labels.get(labelKey(text)) ?? { text, ids: [] };
    label.ids.push(item.stored.id);
    labels.set(labelKey(text), label);
  }
  return labels;
}

/** It suggests no label of another report: a colleague who reads this one may not be meant to know of that one. */
export function Labels({ session, report, reload, confirmReaders }: ReportProps) {
  const labels = labelsOf(report);
  const draft = useDraft("label", "");
  const task = useTask();

  async function add(attempt: Attempt) {
    const key = labelKey(draft.value);
    if (labels.has(key)) flash(t("labels.exists"));
    if (labels.has(key) || key === "") return draft.clear();
    await draft
      .send((typed, id) => sendText(report, { kind: "label", id, body: typed.trim() }, confirmReaders, attempt))
      .finally(reload);
    announce(t("common.saved"));
  }

  async function remove({ ids }: Label, attempt: Attempt) {
    for (const part of ids) {
      await session
        .request("DELETE /reports/{id}/labels/{part}", { id: report.stored.id, part }, attempt)
        .catch((error) => hasCode(error, "not_found") || Promise.reject(error));
    }
    announce(t("common.saved"));
  }

  return (
    <section class="report-labels">
      <Form task={task} onSubmit={add} actions={draft.held && <button type="submit">{t("labels.add")}</button>}>
        <TextField
          label={t("labels.title")}
          faults={["too_many_labels"]}
          value={draft.value}
          onChange={draft.set}
          input={{ maxLength: MAX_LABEL, placeholder: t("labels.hint") }}
        />
        <div class="actions">
          {[...labels].map(([key, label]) => (
            <TaskButton
              key={key}
              class="label"
              translate={false}
              aria-label={`${t("common.remove")}: ${label.text}`}
              work={(attempt) => remove(label, attempt).finally(reload)}
            >
              <Private>{label.text}</Private> ×
            </TaskButton>
          ))}
        </div>
      </Form>
    </section>
  );
}
