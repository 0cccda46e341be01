// What a recipient can do with an imported report that is not encrypted yet: close it, or encrypt it.

import { useState } from "preact/hooks";
import type { Summary } from "../../api/types";
import { keepAwake } from "../../awake";
import { encryptImported } from "../../client/imported";
import type { Session } from "../../client/session";
import { newID } from "../../crypto/format";
import { Failure } from "../../failure";
import { errorText, t } from "../../i18n";
import { formatNames } from "../../i18n/format";
import { FormDialog } from "../../ui/dialog";
import { Notice, Progress } from "../../ui/feedback";
import { TextField } from "../../ui/fields";
import { Card } from "../../ui/layout";
import type { ReportProps } from "../shared/report/useReport";
import { reportNumber } from "./InboxRow";

/** Encrypts one old report or many. One that cannot be encrypted yet does not stop the others. */
export function EncryptButton({
  session,
  reports,
  reload,
}: {
  session: Session;
  reports: Summary[];
  reload(): Promise<void>;
}) {
  const [asking, setAsking] = useState(false);
  const [done, setDone] = useState<number>();
  const [failures, setFailures] = useState<[Summary, unknown][]>([]);
  const count = reports.length;

  async function run() {
    const failed: typeof failures = [];
    for (const [index, report] of reports.entries()) {
      setDone(index / count);
      await encryptImported(session, report.id).catch((error) => failed.push([report, error]));
    }
    setDone(undefined);
    setFailures(failed);
    await reload();
    if (failed.length > 0) throw new Failure("some_failed");
  }

  return (
    <>
      <button type="button" onClick={() => setAsking(true)}>
        {t("legacy.encrypt", { count })}
      </button>
      {asking && (
        <FormDialog
          title={t("legacy.encrypt", { count })}
          action={t("legacy.encryptAction")}
          danger
          onSubmit={() => keepAwake(run)}
          onClose={() => setAsking(false)}
        >
          <Notice tone="warning">{t("legacy.endsAccess")}</Notice>
          <p>{t("legacy.encryptHint")}</p>
          {done !== undefined && <Progress label={t("common.working")} done={done} />}
          {failures.map(([report, error]) => (
            <p key={report.id} class="field-error">
              {reportNumber(report)}: {errorText(error)}
            </p>
          ))}
        </FormDialog>
      )}
    </>
  );
}

export function LegacyCard({ session, report: { stored }, reload }: ReportProps) {
  const [comment, setComment] = useState<{ id: string; text: string }>();
  const keyless = stored.recipients.filter(({ public_key }) => !public_key);
  return (
    <Card title={t("legacy.title")}>
      <p>{t("legacy.readBy", { names: formatNames(stored.recipients) })}</p>
      {stored.status !== "closed" && (
        <button type="button" onClick={() => setComment({ id: newID(), text: "" })}>
          {t("legacy.close")}
        </button>
      )}
      {keyless.length > 0 ? (
        <p class="hint">{t("legacy.waiting", { names: formatNames(keyless) })}</p>
      ) : (
        <EncryptButton session={session} reports={[stored]} reload={reload} />
      )}
      {comment && (
        <FormDialog
          title={t("legacy.close")}
          action={t("legacy.closeAction")}
          onSubmit={() =>
            session.request("POST /reports/{id}/closing-comment", { id: stored.id, body: comment }).then(reload)
          }
          onClose={() => setComment(undefined)}
        >
          <TextField
            label={t("legacy.comment")}
            hint={t("legacy.commentHint")}
            rows={5}
            value={comment.text}
            onChange={(text) => setComment({ ...comment, text })}
          />
        </FormDialog>
      )}
    </Card>
  );
}
