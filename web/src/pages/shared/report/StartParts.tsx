// What comes before the report form: choosing a channel, or going on with what is held.

import { useState } from "preact/hooks";
import type { Channel } from "../../../api/types";
import { t } from "../../../i18n";
import { FormDialog } from "../../../ui/dialog";
import { Badge } from "../../../ui/feedback";
import { SiteText } from "../../../ui/layout";
import { useDiscardDrafts } from "../draft";
import { useHeldReport } from "./reportDraft";

export const isOpen = (channel: Channel) => channel.recipients.length > 0;

export function BackButton({ onClick }: { onClick(): void }) {
  return (
    <button type="button" class="link go-back" onClick={onClick}>
      {t("common.back")}
    </button>
  );
}

export function ChannelCards({ channels, onChoose }: { channels: Channel[]; onChoose(channel: Channel): void }) {
  return (
    <div class="stack tight">
      {channels.map((channel) => (
        <button
          key={channel.id}
          type="button"
          class="tile channel"
          disabled={!isOpen(channel)}
          onClick={() => onChoose(channel)}
        >
          <strong>
            <SiteText text={channel.name} />
          </strong>{" "}
          {!isOpen(channel) && <Badge>{t("home.channelClosed")}</Badge>}
          <span class="hint written">
            <SiteText text={channel.description} />
          </span>
        </button>
      ))}
    </div>
  );
}

/** Says that a report is held, and shows none of it. */
export function HeldReport({ onContinue, onDiscarded }: { onContinue(): void; onDiscarded(): void }) {
  const isUnconfirmed = useHeldReport().value?.unconfirmed !== undefined;
  const discard = useDiscardDrafts();
  const [asking, setAsking] = useState(false);
  const title = t(isUnconfirmed ? "draft.unconfirmed" : "draft.title");
  return (
    <section class="held-report stack tight">
      <h2>{title}</h2>
      <p>{t(isUnconfirmed ? "form.unconfirmed" : "draft.held")}</p>
      <div class="actions">
        <button type="button" class="primary" onClick={onContinue}>
          {t("draft.continue")}
        </button>
        <button type="button" onClick={() => setAsking(true)}>
          {t("draft.discard")}
        </button>
      </div>
      {asking && (
        <FormDialog
          title={title}
          action={t("draft.discard")}
          danger
          onSubmit={async () => {
            discard();
            onDiscarded();
          }}
          onClose={() => setAsking(false)}
        >
          <p>{t(isUnconfirmed ? "draft.losesReceipt" : "draft.losesAll")}</p>
        </FormDialog>
      )}
    </section>
  );
}
