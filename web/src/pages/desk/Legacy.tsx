// What a recipient can do with an imported report that is not encrypted yet: close it, or encrypt it.

import { useEffect, useState } from "preact/hooks";
import type { Attempt } from "../../api/attempt";
import { keepAwake } from "../../awake";
import { encryptImported } from "../../client/imported";
import type { Session } from "../../client/session";
import { Failure } from "../../failure";
import { t } from "../../i18n";
import { formatNames } from "../../i18n/format";
import { FormDialog } from "../../ui/dialog";
import { Notice } from "../../ui/feedback";
import { TextField } from "../../ui/fields";
import { type Draft, useDraft } from "../shared/draft";
import type { ReportProps } from "../shared/report/useReport";
import { BulkProgress, type Numbered, useBulk } from "./BulkProgress";
import { HeldText } from "./report/HeldText";

interface EncryptProps {
  session: Session;
  reports: Numbered[];
  reload(): Promise<unknown>;
  onClose(): void;
}

/** Encrypts one old report or many. */
export function EncryptDialog({ session, reports, reload, onClose }: EncryptProps) {
  const bulk = useBulk(reports);
  const count = bulk.reports.length;

  async function run(attempt: Attempt) {
    await keepAwake(() => bulk.run(({ id }) => encryptImported(session, id, attempt), attempt));
    await reload();
  }

  return (
    <FormDialog
      title={t("legacy.encrypt", { count })}
      action={t(bulk.hasBegun && count > 1 ? "bulk.goOn" : "legacy.encryptAction")}
      danger
      onSubmit={run}
      reload={reload}
      onClose={onClose}
    >
      <Notice tone="warning">{t("legacy.endsAccess")}</Notice>
      <p>{t("legacy.encryptHint")}</p>
      <BulkProgress bulk={bulk} what="encrypt" />
    </FormDialog>
  );
}

function EncryptButton(props: Omit<EncryptProps, "onClose">) {
  const [asking, setAsking] = useState(false);
  return (
    <>
      <button type="button" onClick={() => setAsking(true)}>
        {t("legacy.encrypt", { count: props.reports.length })}
      </button>
      {asking && <EncryptDialog {...props} onClose={() => setAsking(false)} />}
    </>
  );
}

function ClosingDialog({
  session,
  report,
  reload,
  draft,
  onClose,
}: ReportProps & { draft: Draft<string>; onClose(): void }) {
  async function send(attempt: Attempt) {
    if (draft.value.trim() === "") throw new Failure("comment_needed");
    await draft.send((text, id) =>
      session.request("POST /reports/{id}/closing-comment", { id: report.stored.id, body: { id, text } }, attempt),
    );
    await reload();
  }

  return (
    <FormDialog
      title={t("legacy.close")}
      action={t("legacy.closeAction")}
      onSubmit={send}
      reload={reload}
      onClose={onClose}
    >
      <TextField
        label={t("legacy.comment")}
        faults={["comment_needed"]}
        hint={t("legacy.commentHint")}
        rows={5}
        value={draft.value}
        onChange={draft.set}
      />
    </FormDialog>
  );
}

export function LegacyActions(props: ReportProps) {
  const { session, report, reload } = props;
  const { stored } = report;
  const draft = useDraft("closing-comment", "");
  const [closing, setClosing] = useState(false);
  const keyless = stored.recipients.filter(({ public_key }) => !public_key);
  const isClosed = stored.status === "closed";
  // The comment can have arrived although its reply did not.
  const hasArrived =
    isClosed && draft.held && report.items.comment.some(({ content }) => content?.body === draft.value);
  useEffect(() => {
    if (!hasArrived) return;
    draft.clear();
    setClosing(false);
  }, [hasArrived]);
  return (
    <div class="stack tight">
      <Notice tone="warning">{t("legacy.notice")}</Notice>
      <div class="actions">
        {!isClosed && (
          <button type="button" onClick={() => setClosing(true)}>
            {t("legacy.close")}
          </button>
        )}
        {keyless.length === 0 && <EncryptButton session={session} reports={[stored]} reload={reload} />}
      </div>
      {!closing && <HeldText draft={draft} />}
      {keyless.length > 0 && <p class="hint">{t("legacy.waiting", { names: formatNames(keyless) })}</p>}
      {closing && <ClosingDialog {...props} draft={draft} onClose={() => setClosing(false)} />}
    </div>
  );
}
