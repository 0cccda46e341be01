import { useState } from "preact/hooks";
import type { Upload } from "../../../client/transfer/upload";
import type { Uploads } from "../../../client/transfer/uploads";
import { hasCode } from "../../../failure";
import { errorText, t } from "../../../i18n";
import { formatDuration, formatSize } from "../../../i18n/format";
import { useAnnouncement } from "../../../ui/announce";
import { Private } from "../../../ui/layout";

/** Past this many, a list shows only the files that are moving or need a decision, until the person asks for all. */
const FIRST_ROWS = 5;

interface RowProps {
  upload: Upload;
  uploads: Uploads;
  /** Shows the files as their readers will get them. Only one that is not uploaded yet can then be removed. */
  asSent?: boolean;
}

const isQuiet = ({ state }: Upload) => state === "waiting" || state === "done";

/** Says why a file goes no further, and lets the person decide. */
function Trouble({ upload, uploads }: RowProps) {
  const { error } = upload;
  const held = upload.state === "held";
  const lasting = hasCode(error, "picture_malformed", "picture_too_large");
  return (
    <div class="notice warning">
      <p role="alert">
        {held && <strong>{t("metadata.held")} </strong>}
        {held && !lasting ? t("metadata.interrupted") : errorText(error)}{" "}
        {hasCode(error, "proxy_limit", "cut_off") && t("upload.addLater")}
      </p>
      {!lasting && (
        <button type="button" onClick={() => (held ? uploads.retry(upload) : uploads.resume(upload))}>
          {t("common.tryAgain")}
        </button>
      )}
      {held && (
        <button type="button" onClick={() => uploads.release(upload)}>
          {t("metadata.release")}
        </button>
      )}
    </div>
  );
}

function progressText({ state, size, sentBytes, bytesPerSecond }: Upload): string {
  if (state === "done" || state === "failed" || state === "held" || state === "removed") return formatSize(size);
  const sizes = { size: formatSize(size), sent: formatSize(sentBytes) };
  if (!bytesPerSecond) return t(`upload.${state}`, sizes);
  const time = formatDuration((size - sentBytes) / bytesPerSecond);
  return t("upload.moving", { ...sizes, speed: formatSize(bytesPerSecond), time });
}

function Row({ upload, uploads, asSent }: RowProps) {
  const { state, metadata, isStuck } = upload;
  const name = asSent ? upload.name : upload.file.name;
  const action = t(state === "done" || isStuck ? "common.remove" : "common.cancel");
  const facts = [
    name !== upload.name && t("metadata.newName", { name: upload.name }),
    metadata && t(metadata === "removed" ? "metadata.removed" : "metadata.kept"),
    progressText(upload),
  ];
  return (
    <li class="upload">
      <div class="grow">
        <Private>{name}</Private>
      </div>
      {/* A finished file may be on its way into the report, and could then not be called back. */}
      {(state !== "done" || !(asSent || uploads.attaching)) && (
        <button
          type="button"
          class="quiet"
          aria-label={`${asSent ? t("common.remove") : action}: ${name}`}
          translate={false}
          onClick={() => uploads.remove(upload)}
        >
          {asSent ? t("common.remove") : action}
        </button>
      )}
      <p class="hint">{facts.filter(Boolean).join(" · ")}</p>
      {isStuck && <Trouble upload={upload} uploads={uploads} />}
    </li>
  );
}

/** Sums up a list's progress in words that seldom change. A failure has an alert of its own. */
function milestone(files: Upload[]): string | undefined {
  const states = files.map(({ state }) => state);
  const delay = states.find((state) => state === "reconnecting" || state === "busy");
  if (delay) return t(`upload.${delay}`);
  if (states.length === 0 || files.some(({ isStuck }) => isStuck)) return undefined;
  return t(states.every((state) => state === "done") ? "upload.finished" : "upload.begun");
}

/** Lists files under one line that sums them up, and gives each warning about their hidden details once. */
export function UploadList({ files, ...row }: Omit<RowProps, "upload"> & { files: Upload[] }) {
  const [showsAll, setShowsAll] = useState(false);
  useAnnouncement(milestone(files));
  if (files.length === 0) return null;
  const size = files.reduce((sum, file) => sum + file.size, 0);
  const sent = files.reduce((sum, file) => sum + file.sentBytes, 0);
  const isDone = files.every(({ state }) => state === "done");
  const isMoving = files.some(({ state, isStuck }) => state !== "done" && !isStuck);
  const warnings = (["removed", "kept", "unsupported"] as const).filter((outcome) =>
    files.some(({ metadata }) => metadata === outcome),
  );
  return (
    <div class="uploads">
      <p>
        <strong>{t("answers.files", { count: files.length })}</strong>
        {" · "}
        {t(isDone ? "upload.done" : "upload.sending", { size: formatSize(size), sent: formatSize(sent) })}
      </p>
      {isMoving && <progress aria-label={t("upload.progress")} value={sent} max={size || 1} />}
      <ul>
        {files
          .filter((upload, index) => showsAll || index < FIRST_ROWS || !isQuiet(upload))
          .map((upload) => (
            <Row key={upload.id} upload={upload} {...row} />
          ))}
      </ul>
      {files.length > FIRST_ROWS && (
        <button type="button" class="link" onClick={() => setShowsAll(!showsAll)}>
          {t(showsAll ? "upload.showFewer" : "upload.showAll")}
        </button>
      )}
      <div aria-live="polite">
        {warnings.map((outcome) => (
          <p key={outcome} class={`metadata ${outcome}`}>
            {t(`metadata.${outcome}Note`)}
          </p>
        ))}
      </div>
    </div>
  );
}
