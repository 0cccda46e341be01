import { useRef, useState } from "preact/hooks";
import { errorText, t } from "../i18n";
import { formatSize } from "../i18n/format";
import { ErrorNotice } from "../ui/feedback";
import { Private } from "../ui/layout";
import type { Upload } from "./upload";
import type { Uploads } from "./uploads";

function UploadRow({ upload, uploads }: { upload: Upload; uploads: Uploads }) {
  const { file, state } = upload;
  const underWay = state !== "done" && state !== "failed";
  const action = t(underWay ? "common.cancel" : "common.remove");
  return (
    <li>
      <div class="grow">
        <Private>{file.name}</Private>
        {state === "failed" ? (
          <p class="field-error" role="alert">
            {errorText(upload.error)}
          </p>
        ) : (
          <p class="hint">
            {t(`upload.${state}`, { size: formatSize(file.size), sent: formatSize(upload.sentBytes) })}
          </p>
        )}
        {underWay && <progress aria-label={t("upload.progress")} value={upload.sentBytes} max={file.size || 1} />}
      </div>
      {state === "failed" && (
        <button type="button" onClick={() => uploads.retry(upload)}>
          {t("common.tryAgain")}
        </button>
      )}
      <button
        type="button"
        aria-label={`${action}: ${file.name}`}
        translate={false}
        onClick={() => uploads.remove(upload)}
      >
        {action}
      </button>
    </li>
  );
}

/** Takes files by picker or drop, and lists those of one question with their progress. */
export function FilePicker({ uploads, question }: { uploads: Uploads; question?: string }) {
  const input = useRef<HTMLInputElement>(null);
  const [dragging, setDragging] = useState(false);
  const [error, setError] = useState<unknown>();
  const picked = uploads.list.filter((upload) => upload.question === question);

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
