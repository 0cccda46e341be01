import { useEffect, useState } from "preact/hooks";
import { t } from "../../../i18n";
import { decodeText } from "../../../textfile";
import { Dialog } from "../../../ui/dialog";
import { Await, Notice } from "../../../ui/feedback";
import { useLoad } from "../../../ui/hooks";
import { Private } from "../../../ui/layout";
import { isMediaBlocked } from "./playback";

function TextPreview({ blob }: { blob: Blob }) {
  const loaded = useLoad(async () => decodeText(new Uint8Array(await blob.arrayBuffer())));
  return (
    <Await loaded={loaded}>
      {({ text, guessed }) => (
        <>
          {guessed && <Notice>{t("files.guessedEncoding")}</Notice>}
          <div class="text-preview">
            <Private block>{text}</Private>
          </div>
        </>
      )}
    </Await>
  );
}

function CannotShow({ isPicture }: { isPicture: boolean }) {
  const loaded = useLoad(async () => !isPicture && (await isMediaBlocked()));
  return (
    <Await loaded={loaded}>
      {(blocked) =>
        blocked ? (
          <Notice>{t("files.mediaBlocked")}</Notice>
        ) : (
          <Notice tone="warning">{t("files.cannotPreview")}</Notice>
        )
      }
    </Await>
  );
}

function MediaPreview({ blob }: { blob: Blob }) {
  const [source] = useState(() => URL.createObjectURL(blob));
  const [failed, setFailed] = useState(false);
  useEffect(() => () => URL.revokeObjectURL(source), [source]);
  const isPicture = blob.type.startsWith("image/");
  if (failed) return <CannotShow isPicture={isPicture} />;
  const media = { src: source, class: "media-preview", onError: () => setFailed(true) };
  const Player = blob.type.startsWith("audio/") ? "audio" : "video";
  // Tor Browser can swap a blocked player for a placeholder of its own, which must go when the figure does.
  return <figure>{isPicture ? <img {...media} alt={t("files.picture")} /> : <Player {...media} controls />}</figure>;
}

export function PreviewDialog({ blob, onDownload, onClose }: { blob: Blob; onDownload(): void; onClose(): void }) {
  return (
    <Dialog title={t("files.preview")} wide onClose={onClose}>
      {blob.type === "text/plain" ? <TextPreview blob={blob} /> : <MediaPreview blob={blob} />}
      <div class="actions">
        <button type="button" onClick={onDownload}>
          {t("files.download")}
        </button>
        <button type="button" onClick={onClose}>
          {t("common.close")}
        </button>
      </div>
    </Dialog>
  );
}
