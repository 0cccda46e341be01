import { useRef, useState } from "preact/hooks";
import type { Uploads } from "../../../client/transfer/uploads";
import { t } from "../../../i18n";
import { ErrorNotice } from "../../../ui/feedback";
import { Choice } from "../../../ui/fields";
import { UploadList } from "./UploadList";

interface Props {
  uploads: Uploads;
  question?: string;
  /** Shows only a button, with no frame around it to drop files into. */
  compact?: boolean;
}

/** Takes files by picker or drop. Once one question has any, it lists them and offers the precautions. */
export function FilePicker({ uploads, question, compact }: Props) {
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
        class={compact ? undefined : dragging ? "drop active" : "drop"}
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
          {t(compact ? "upload.attach" : "upload.choose")}
        </button>
        {!compact && <span class="hint with-keyboard">{t("upload.orDrop")}</span>}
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
      <UploadList uploads={uploads} files={picked} />
      {picked.length > 0 && (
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
      )}
    </div>
  );
}
