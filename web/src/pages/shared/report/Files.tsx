import { useState } from "preact/hooks";
import type { OpenedItem } from "../../../client/items";
import type { Session } from "../../../client/session";
import { collect, MAX_DOWNLOAD, readFile, type StoredFile } from "../../../client/transfer/download";
import { Uploads } from "../../../client/transfer/uploads";
import { sendFiles } from "../../../client/write";
import { previewType } from "../../../files/preview";
import { safeName } from "../../../files/savename";
import { t } from "../../../i18n";
import { formatSize } from "../../../i18n/format";
import { announce } from "../../../ui/announce";
import { FormDialog } from "../../../ui/dialog";
import { Contained, ErrorNotice, Progress } from "../../../ui/feedback";
import { Form, Submit } from "../../../ui/fields";
import { useLeaveWarning, useOwned, useRedraw, useTask } from "../../../ui/hooks";
import { Card, Private } from "../../../ui/layout";
import { save } from "../../../ui/save";
import { FilePicker } from "./FilePicker";
import { Byline, ItemProblem } from "./ItemParts";
import { PreviewDialog } from "./PreviewDialog";
import type { ReportProps } from "./useReport";

function ReadableFile({ session, file, item }: { session: Session; file: StoredFile; item: OpenedItem<"file"> }) {
  const task = useTask();
  const [received, setReceived] = useState(0);
  const [warning, setWarning] = useState(false);
  const [preview, setPreview] = useState<Blob>();
  const cancelling = useOwned(
    () => ({ current: new AbortController() }),
    ({ current }) => current.abort(),
  );
  const name = safeName(file.body.name);
  const fits = file.body.size <= MAX_DOWNLOAD;
  const shownAs = previewType(file.body);

  function receive(type: string, use: (blob: Blob) => void): void {
    cancelling.current = new AbortController();
    setReceived(0);
    void task.run(async () =>
      use(await collect(readFile(session, file, cancelling.current.signal), type, setReceived)),
    );
  }

  const button = (label: string, onClick: () => void) => (
    <button key={label} type="button" aria-label={`${label}: ${name}`} translate={false} onClick={onClick}>
      {label}
    </button>
  );
  return (
    <>
      <div class="grow">
        <Private>{name}</Private> <span class="hint">{formatSize(file.body.size)}</span>
        <Byline item={item} />
        {!fits && <p class="hint">{t(session.userID ? "files.useFetch" : "files.askForParts")}</p>}
        {task.busy && <Progress label={t("files.decrypting")} done={received / (file.body.size || 1)} />}
        <ErrorNotice error={task.error} />
      </div>
      <div class="actions">
        {task.busy && button(t("common.cancel"), () => cancelling.current.abort())}
        {!task.busy && shownAs && button(t("files.preview"), () => receive(shownAs, setPreview))}
        {!task.busy && fits && button(t("files.download"), () => setWarning(true))}
      </div>
      {preview && <PreviewDialog blob={preview} onClose={() => setPreview(undefined)} />}
      {warning && (
        <FormDialog
          title={t("files.warningTitle")}
          action={t("files.save")}
          onSubmit={async () => receive("", (blob) => save(blob, name))}
          onClose={() => setWarning(false)}
        >
          <p>{t("files.warning")}</p>
          <p>{t("files.warningTrace")}</p>
        </FormDialog>
      )}
    </>
  );
}

function FileRow({ session, reportID, item }: { session: Session; reportID: string; item: OpenedItem<"file"> }) {
  const { content } = item;
  if (content?.body?.missing) {
    return (
      <div class="grow">
        <Private>{safeName(content.body.name)}</Private>
        <p class="hint">{t("legacy.missingFile")}</p>
      </div>
    );
  }
  if (content && !content.problem)
    return <ReadableFile session={session} item={item} file={{ reportID, id: item.stored.id, ...content }} />;
  return (
    <div class="grow">
      {content ? <ItemProblem {...content} /> : t("files.sealed")}
      <Byline item={item} />
    </div>
  );
}

function AddFiles({ session, report, reload, confirmReaders }: ReportProps) {
  const redraw = useRedraw();
  // Staff are known by name and name their files for the reader, but a photo could tell a stranger where they live.
  const precautions = { removeMetadata: true, replaceName: session.userID === undefined };
  const uploads = useOwned(
    () => new Uploads(session.vault, redraw, { precautions, earlierFiles: report.items.file.length }),
    (owned) => owned.removeAll(),
  );
  const { recipients, wb_public_key, wb_has_access } = report.stored;
  uploads.likelyReaders = [
    ...recipients.map(({ public_key }) => public_key),
    ...(session.userID && wb_has_access ? [wb_public_key] : []),
  ];
  const task = useTask();
  const count = uploads.list.length;
  useLeaveWarning(count > 0);
  return (
    <Form
      task={task}
      onSubmit={() =>
        sendFiles(report, uploads, confirmReaders)
          .then(() => announce(t("common.sent")))
          .finally(reload)
      }
      actions={count > 0 && <Submit task={task}>{task.busy ? t("common.sending") : t("files.send", { count })}</Submit>}
    >
      <FilePicker uploads={uploads} />
      {session.userID !== undefined && report.stored.wb_has_access && (
        <p class="hint">{t("files.seenByWhistleblower")}</p>
      )}
    </Form>
  );
}

export function Files({ canAdd, ...props }: ReportProps & { canAdd: boolean }) {
  const {
    items: { file: files },
    stored,
  } = props.report;
  return (
    <Card title={t("files.title")}>
      {files.length === 0 ? (
        <p class="hint">{t("files.none")}</p>
      ) : (
        <ul class="rows">
          {files.map((item) => (
            <li key={item.stored.id}>
              <Contained>
                <FileRow session={props.session} reportID={stored.id} item={item} />
              </Contained>
            </li>
          ))}
        </ul>
      )}
      {canAdd && !stored.legacy && <AddFiles {...props} />}
    </Card>
  );
}
