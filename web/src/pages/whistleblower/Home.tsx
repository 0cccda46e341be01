import { useState } from "preact/hooks";
import type { Channel, Site } from "../../api/types";
import { type ReceiptSession, signInByReceipt } from "../../client/receipt";
import { localized, t } from "../../i18n";
import { Badge, Notice, Progress } from "../../ui/feedback";
import { Form, TextField } from "../../ui/fields";
import { useTask } from "../../ui/hooks";
import { Card, SiteText, Title } from "../../ui/layout";
import { Markdown } from "../../ui/Markdown";
import { linkPin } from "../shared/link";
import { Advice, needsTor } from "./Advice";

const isOpen = (channel: Channel) => channel.recipients.length > 0;

function Start({ channels, onStart }: { channels: Channel[]; onStart(channel: Channel): void }) {
  const [first] = channels;
  if (!first || !channels.some(isOpen)) return <Notice tone="warning">{t("home.closed")}</Notice>;
  if (channels.length === 1) {
    return (
      <>
        <p class="written">
          <SiteText text={first.description}>{t("home.startHint")}</SiteText>
        </p>
        <div class="actions">
          <button type="button" class="primary" onClick={() => onStart(first)}>
            {t("home.start")}
          </button>
        </div>
      </>
    );
  }
  return (
    <>
      <p>{t("home.chooseChannel")}</p>
      <div class="stack tight">
        {channels.map((channel) => (
          <button
            key={channel.id}
            type="button"
            class="tile"
            disabled={!isOpen(channel)}
            onClick={() => onStart(channel)}
          >
            <strong>
              <SiteText text={channel.name} />
            </strong>{" "}
            {!isOpen(channel) && <Badge tone="warning">{t("home.channelClosed")}</Badge>}
            <span class="hint written">
              <SiteText text={channel.description} />
            </span>
          </button>
        ))}
      </div>
    </>
  );
}

function Return({ site, onSignedIn }: { site: Site; onSignedIn(session: ReceiptSession): Promise<void> }) {
  const [typed, setTyped] = useState("");
  const [done, setDone] = useState(0);
  const task = useTask();
  const action = (
    <button type="submit" aria-disabled={task.busy}>
      {t("home.open")}
    </button>
  );
  return (
    <Form
      task={task}
      onSubmit={async () => onSignedIn(await signInByReceipt(site, typed, linkPin, setDone))}
      actions={action}
    >
      <TextField
        label={t("home.receipt")}
        hint={t("home.receiptHint")}
        faults={["receipt_format", "stray_character", "wrong_receipt"]}
        value={typed}
        onChange={setTyped}
        input={{ dir: "ltr", class: "code", maxLength: 200 }}
      />
      {task.busy && <Progress label={t("home.checking")} done={done} />}
    </Form>
  );
}

interface Props {
  site: Site;
  notice: string | undefined;
  onStart(channel: Channel): void;
  onSignedIn(session: ReceiptSession): Promise<void>;
}

export function Home({ site, notice, onStart, onSignedIn }: Props) {
  return (
    <>
      <div class="hero stack">
        <Title>
          <SiteText text={site.headline}>{t("home.headline")}</SiteText>
        </Title>
        <div class="lead">
          {localized(site.intro) ? <Markdown text={site.intro} headingsFrom={2} /> : t("home.intro")}
        </div>
      </div>
      {notice && <Notice>{notice}</Notice>}
      <Advice site={site} />
      {!needsTor(site) && (
        <div class="columns">
          <Card title={t("home.new")}>
            <Start channels={site.channels} onStart={onStart} />
          </Card>
          <Card title={t("home.return")}>
            <Return site={site} onSignedIn={onSignedIn} />
          </Card>
        </div>
      )}
      <ol class="steps">
        {(["write", "keep", "return"] as const).map((step) => (
          <li key={step}>
            <strong>{t(`home.how.${step}`)}</strong>
            <p class="hint">{t(`home.how.${step}Hint`)}</p>
          </li>
        ))}
      </ol>
    </>
  );
}
