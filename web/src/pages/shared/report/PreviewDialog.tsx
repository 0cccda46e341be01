import { useEffect, useState } from "preact/hooks";
import { t } from "../../../i18n";
import { decodeText } from "../../../textfile";
import { Dialog } from "../../../ui/dialog";
import { Await, Notice } from "../../../ui/feedback";
import { useLoad } from "../../../ui/hooks";
import { Private } from "../../../ui/layout";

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

function MediaPreview({ blob }: { blob: Blob }) {
  const [source] = useState(() => URL.createObjectURL(blob));
  const [failed, setFailed] = useState(false);
  useEffect(() => () => URL.revokeObjectURL(source), [source]);
  if (failed) return <Notice tone="warning">{t("files.cannotPreview")}</Notice>;
  const media = { src: source, class: "media-preview", onError: () => setFailed(true) };
  const Player = blob.type.startsWith("audio/") ? "audio" : "video";
  return blob.type.startsWith("image/") ? <img {...media} alt={t("files.picture")} /> : <Player {...media} controls />;
}

export function PreviewDialog({ blob, onClose }: { blob: Blob; onClose(): void }) {
  return (
    <Dialog title={t("files.preview")} wide onClose={onClose}>
      {blob.type === "text/plain" ? <TextPreview blob={blob} /> : <MediaPreview blob={blob} />}
      <div class="actions">
        <button type="button" onClick={onClose}>
          {t("common.close")}
        </button>
      </div>
    </Dialog>
  );
}
