import { FileLock, FileText } from "lucide";
import type { ComponentChildren } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { OpenedItem } from "../../../client/items";
import type { VerifiedReport } from "../../../client/report";
import type { Session } from "../../../client/session";
import { collect, MAX_DOWNLOAD, readFile, type StoredFile } from "../../../client/transfer/download";
import { previewType } from "../../../files/preview";
import { safeName } from "../../../files/savename";
import { t } from "../../../i18n";
import { formatSize } from "../../../i18n/format";
import { FormDialog } from "../../../ui/dialog";
import { Contained, Empty, ErrorNotice, Progress } from "../../../ui/feedback";
import { Icon } from "../../../ui/Icon";
import { Private } from "../../../ui/layout";
import { save } from "../../../ui/save";
import { useTask } from "../../../ui/task";
import { isNewAfter } from "./entries";
import { questionsOfFiles } from "./fileQuestions";
import { Byline, ItemProblem } from "./ItemParts";
import { PreviewDialog } from "./PreviewDialog";
import type { ReportProps } from "./useReport";

function ReadableFile({
  session,
  file,
  children,
}: {
  session: Session;
  file: StoredFile;
  children: ComponentChildren;
}) {
  const task = useTask();
  const [received, setReceived] = useState(0);
  const [warning, setWarning] = useState(false);
  const [preview, setPreview] = useState<Blob>();
  const name = safeName(file.body.name);
  const fits = file.body.size <= MAX_DOWNLOAD;
  const shownAs = previewType(file.body);
  // Nothing may be saved to the device once its Cancel is out of sight.
  useLayoutEffect(() => () => void task.cancel(), []);

  function receive(type: string, use: (blob: Blob) => void): void {
    setReceived(0);
    void task.run(async ({ signal }) => {
      const blob = await collect(readFile(session, file, signal), type, setReceived);
      if (!signal.aborted) use(blob);
    });
  }

  function downloadInstead(): void {
    setPreview(undefined);
    setWarning(true);
  }

  const button = (label: string, onClick: () => void) => (
    <button
      key={label}
      type="button"
      class="quiet"
      aria-label={`${label}: ${name}`}
      translate={false}
      onClick={onClick}
    >
      {label}
    </button>
  );
  return (
    <>
      <Icon of={FileText} />
      <div class="grow">
        <Private>{name}</Private> <span class="hint size">{formatSize(file.body.size)}</span>
        {children}
        {!fits && <p class="hint">{t(session.userID ? "files.useFetch" : "files.askForParts")}</p>}
        {task.busy && <Progress label={t("files.decrypting")} done={received / (file.body.size || 1)} />}
        <ErrorNotice error={task.error} />
      </div>
      <div class="actions">
        {task.busy && button(t("common.cancel"), task.cancel)}
        {!task.busy && shownAs && button(t("files.preview"), () => receive(shownAs, setPreview))}
        {!task.busy && fits && button(t("files.download"), () => setWarning(true))}
      </div>
      {preview && <PreviewDialog blob={preview} onDownload={downloadInstead} onClose={() => setPreview(undefined)} />}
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

interface RowProps {
  report: VerifiedReport;
  item: OpenedItem<"file">;
  /** The question and entry that the file answers, if any. */
  question: string | undefined;
  /** Goes under the file's name. */
  children?: ComponentChildren;
}

/** The content of one element of the class "file". */
export function FileRow({ report, item, question, children }: RowProps) {
  const { content } = item;
  const details = (
    <>
      {question && (
        <p class="hint">
          <Private>{t("files.answers", { question })}</Private>
        </p>
      )}
      {children}
    </>
  );
  if (content && !content.problem && !content.body.missing) {
    return (
      <ReadableFile session={report.session} file={{ reportID: report.stored.id, id: item.stored.id, ...content }}>
        {details}
      </ReadableFile>
    );
  }
  return (
    <>
      <Icon of={content ? FileText : FileLock} />
      <div class="grow">
        {!content && <span>{t("files.sealed")}</span>}
        {content?.problem && <ItemProblem {...content} />}
        {content?.body && (
          <>
            <Private>{safeName(content.body.name)}</Private>
            <p class="hint">{t("legacy.missingFile")}</p>
          </>
        )}
        {details}
      </div>
    </>
  );
}

/** Lists a report's files. Those that others added after newAfter are marked new. */
export function Files({ report, newAfter }: ReportProps & { newAfter: number }) {
  const { file: files } = report.items;
  if (files.length === 0) return <Empty title={t("files.none")} />;
  const questions = questionsOfFiles(report);
  return (
    <ul class="rows files">
      {files.map((item) => (
        <li key={item.stored.id} class="file">
          <Contained>
            <FileRow report={report} item={item} question={questions.get(item.stored.id)}>
              <Byline item={item} isNew={isNewAfter(item, newAfter)} />
            </FileRow>
          </Contained>
        </li>
      ))}
    </ul>
  );
}
