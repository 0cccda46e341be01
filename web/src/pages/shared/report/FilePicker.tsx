import { useRef, useState } from "preact/hooks";
import type { Upload } from "../../../client/transfer/upload";
import type { Uploads } from "../../../client/transfer/uploads";
import { hasCode } from "../../../failure";
import { errorText, t } from "../../../i18n";
import { formatDuration, formatSize } from "../../../i18n/format";
import { useAnnouncement } from "../../../ui/announce";
import { ErrorNotice } from "../../../ui/feedback";
import { Choice } from "../../../ui/fields";
import { Private } from "../../../ui/layout";

interface RowProps {
  upload: Upload;
  uploads: Uploads;
}

/** Says why a picture could not be cleaned, and lets the person decide. */
function HeldPicture({ upload, uploads }: RowProps) {
  const { error } = upload;
  const lasting = hasCode(error, "picture_malformed", "picture_too_large");
  return (
    <div class="notice warning held">
      <p role="alert">
        <strong>{t("metadata.held")}</strong> {lasting ? errorText(error) : t("metadata.interrupted")}
      </p>
      {!lasting && (
        <button type="button" onClick={() => uploads.retry(upload)}>
          {t("common.tryAgain")}
        </button>
      )}
      <button type="button" onClick={() => uploads.release(upload)}>
        {t("metadata.release")}
      </button>
    </div>
  );
}

function progressText({ state, size, sentBytes, bytesPerSecond }: Upload): string | undefined {
  if (state === "failed" || state === "held") return undefined;
  const sizes = { size: formatSize(size), sent: formatSize(sentBytes) };
  if (!bytesPerSecond) return t(`upload.${state}`, sizes);
  const time = formatDuration((size - sentBytes) / bytesPerSecond);
  return t("upload.moving", { ...sizes, speed: formatSize(bytesPerSecond), time });
}

function UploadRow({ upload, uploads }: RowProps) {
  const { file, state, size, metadata } = upload;
  const underWay = state !== "done" && state !== "failed" && state !== "held";
  const progress = progressText(upload);
  const action = t(underWay ? "common.cancel" : "common.remove");
  return (
    <li class="upload">
      <strong class="grow">
        <Private>{file.name}</Private>
      </strong>
      <div class="actions">
        {state === "failed" && (
          <button type="button" onClick={() => uploads.resume(upload)}>
            {t("common.tryAgain")}
          </button>
        )}
        <button
          type="button"
          class="quiet"
          aria-label={`${action}: ${file.name}`}
          translate={false}
          onClick={() => uploads.remove(upload)}
        >
          {action}
        </button>
      </div>
      <div class="outcome">
        {state === "failed" && (
          <div class="failure">
            <p class="field-error" role="alert">
              {errorText(upload.error)}
            </p>
            {hasCode(upload.error, "proxy_limit", "cut_off") && <p class="hint">{t("upload.addLater")}</p>}
          </div>
        )}
        <p class="hint">
          {upload.precautions.replaceName ? t("metadata.newName", { name: upload.name }) : t("metadata.sameName")}
        </p>
        <p class={`metadata ${metadata ?? ""}`} aria-live="polite">
          {metadata && t(`metadata.${metadata}`)}
        </p>
        {progress && <p class="hint">{progress}</p>}
        {underWay && <progress aria-label={t("upload.progress")} value={upload.sentBytes} max={size || 1} />}
      </div>
      {state === "held" && <HeldPicture upload={upload} uploads={uploads} />}
    </li>
  );
}

/** Sums up a list's progress in words that seldom change. A failure has an alert of its own. */
function milestone(picked: Upload[]): string | undefined {
  const states = picked.map(({ state }) => state);
  const delay = states.find((state) => state === "reconnecting" || state === "busy");
  if (delay) return t(`upload.${delay}`);
  if (states.length === 0 || states.includes("failed") || states.includes("held")) return undefined;
  return t(states.every((state) => state === "done") ? "upload.finished" : "upload.begun");
}

/** Takes files by picker or drop, and lists those of one question with their progress. */
export function FilePicker({ uploads, question }: { uploads: Uploads; question?: string }) {
  const input = useRef<HTMLInputElement>(null);
  const [dragging, setDragging] = useState(false);
  const [error, setError] = useState<unknown>();
  const picked = uploads.list.filter((upload) => upload.question === question);
  useAnnouncement(milestone(picked));

  function add(files: FileList | null | undefined): void {
    try {
      setError(undefined);
      uploads.add([...(files ?? [])], question);
    } catch (refusal) {
      setError(refusal);
    }
  }

  return (
    <div class="stack tight">
      {/* biome-ignore lint/a11y/noStaticElementInteractions: dropping is a shortcut for the button inside */}
      <div
        class={dragging ? "drop active" : "drop"}
        onDragOver={(event) => {
          event.preventDefault();
          setDragging(true);
        }}
        onDragLeave={() => setDragging(false)}
        onDrop={(event) => {
          event.preventDefault();
          setDragging(false);
          if (!input.current?.matches(":disabled")) add(event.dataTransfer?.files);
        }}
      >
        <button type="button" onClick={() => input.current?.click()}>
          {t("upload.choose")}
        </button>
        <span class="hint">{t("upload.orDrop")}</span>
        <input
          ref={input}
          type="file"
          multiple
          hidden
          autocomplete="off"
          onChange={({ currentTarget }) => {
            add(currentTarget.files);
            // A browser saves a file input's names with the session.
            currentTarget.value = "";
          }}
        />
      </div>
      <fieldset disabled={uploads.attaching}>
        {(["removeMetadata", "replaceName"] as const).map((precaution) => (
          <Choice
            key={precaution}
            label={t(`metadata.${precaution}`)}
            hint={t(`metadata.${precaution}Hint`)}
            checked={uploads.precautionsFor(question)[precaution]}
            onChange={(checked) => uploads.choose(question, { [precaution]: checked })}
          />
        ))}
      </fieldset>
      <ErrorNotice error={error} />
      {picked.length > 0 && (
        <ul class="rows">
          {picked.map((upload) => (
            <UploadRow key={upload.id} upload={upload} uploads={uploads} />
          ))}
        </ul>
      )}
    </div>
  );
}
