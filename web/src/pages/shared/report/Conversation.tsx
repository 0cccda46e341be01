import { useRef, useState } from "preact/hooks";
import type { OpenedItem } from "../../../client/items";
import type { VerifiedReport } from "../../../client/report";
import { sendText, type Thread } from "../../../client/write";
import { newID } from "../../../crypto/format";
import { t } from "../../../i18n";
import { formatNames } from "../../../i18n/format";
import { announce, useAnnouncement } from "../../../ui/announce";
import { Contained, Notice } from "../../../ui/feedback";
import { Form, Submit, TextField } from "../../../ui/fields";
import { useLeaveWarning, useRedraw, useTask } from "../../../ui/hooks";
import { Card, Private } from "../../../ui/layout";
import { Byline, ItemProblem } from "./ItemParts";
import type { ReportProps } from "./useReport";

interface Tab {
  key: string;
  title: string;
  thread: Thread & { kind: "comment" | "message" | "note" };
  items: OpenedItem<Thread["kind"]>[];
  /** Says who reads this thread. */
  audience: string;
  /** Says why nothing more can be sent, if so. */
  closed?: string;
}

/** Lists those whom there are messages with, but who can no longer read the report. */
function formerRecipients({ stored, items }: VerifiedReport) {
  const ids = new Set(items.message.map((message) => String(message.stored.recipient_id)));
  for (const { id } of stored.recipients) ids.delete(id);
  return [...ids].map((id) => ({
    id,
    name: stored.authors.find((author) => author.id === id)?.name ?? t("thread.formerRecipient"),
  }));
}

function tabsOf({ session, report }: ReportProps): Tab[] {
  const { recipients, wb_has_access } = report.stored;
  const names = formatNames(recipients);
  const messagesWith = (recipientID: string) => ({
    key: recipientID,
    thread: { kind: "message", recipientID } as const,
    items: report.items.message.filter(({ stored }) => stored.recipient_id === recipientID),
  });
  const everyone = {
    key: "comments",
    title: t("thread.everyone"),
    thread: { kind: "comment" } as const,
    items: report.items.comment,
  };
  if (session.userID === undefined) {
    return [
      {
        ...everyone,
        audience: t("thread.readBy", { names }),
        closed: recipients.length > 0 ? undefined : t("error.no_recipients"),
      },
      ...recipients.map(({ id, name }) => ({
        ...messagesWith(id),
        title: t("thread.onlyWith", { name }),
        audience: t("thread.readOnlyBy", { name }),
      })),
      ...formerRecipients(report).map(({ id, name }) => ({
        ...messagesWith(id),
        title: t("thread.onlyWith", { name }),
        audience: "",
        closed: t("thread.noLongerRecipient"),
      })),
    ];
  }
  return [
    { ...everyone, audience: t(wb_has_access ? "thread.readByBothSides" : "thread.readByRecipients", { names }) },
    {
      ...messagesWith(session.userID),
      title: t("thread.private"),
      audience: t("thread.readOnlyByWhistleblower"),
      closed: wb_has_access ? undefined : t("error.access_ended"),
    },
    {
      key: "notes",
      title: t("thread.notes"),
      thread: { kind: "note" },
      items: report.items.note,
      audience: t("thread.readByRecipients", { names }),
    },
  ];
}

function Composer({ session, report, reload, confirmReaders, tab }: ReportProps & { tab: Tab }) {
  const task = useTask();
  const redraw = useRedraw();
  const draftKey = `${report.stored.id}/${tab.key}`;
  const text = session.drafts[draftKey] ?? "";
  const attempt = useRef({ text: "", id: "" });
  useLeaveWarning(Object.values(session.drafts).some(Boolean));

  function setText(typed: string): void {
    session.drafts[draftKey] = typed;
    redraw();
  }

  async function send() {
    if (text.trim() === "") return;
    // The same text keeps its id, so that trying again after a lost reply stores it once.
    if (attempt.current.text !== text) attempt.current = { text, id: newID() };
    await sendText(report, { ...tab.thread, id: attempt.current.id, body: text }, confirmReaders);
    attempt.current = { text: "", id: "" };
    announce(t("common.sent"));
    const typed = session.drafts[draftKey] ?? "";
    setText(typed.startsWith(text) ? typed.slice(text.length) : typed);
    await reload();
  }

  return (
    <Form
      task={task}
      onSubmit={send}
      actions={<Submit task={task}>{t(task.busy ? "common.sending" : "thread.send")}</Submit>}
    >
      <TextField
        label={t(`thread.write.${tab.thread.kind}`)}
        hint={tab.audience}
        rows={4}
        value={text}
        onChange={setText}
      />
    </Form>
  );
}

function Entry({ item }: { item: Tab["items"][number] }) {
  const content = item.content ?? { problem: "damaged" };
  return (
    <>
      <Byline item={item} />
      {content.problem ? <ItemProblem problem={content.problem} /> : <Private block>{content.body}</Private>}
    </>
  );
}

export function Conversation(props: ReportProps) {
  const tabs = tabsOf(props);
  const [chosen, choose] = useState("");
  const refresh = useTask();
  const tab = tabs.find(({ key }) => key === chosen) ?? tabs[0];
  const replies = tabs.flatMap(({ items }) => items).filter(({ mine }) => !mine).length;
  const [repliesBefore, setRepliesBefore] = useState<number>();
  const number = replies - (repliesBefore ?? 0);
  useAnnouncement(
    repliesBefore !== undefined && !refresh.busy && t(number > 0 ? "thread.news" : "thread.noNews", { number }),
  );
  if (!tab) return null;

  function check(): Promise<void> {
    setRepliesBefore(replies);
    return props.reload();
  }

  const action = (
    <button type="button" class="quiet" aria-disabled={refresh.busy} onClick={() => refresh.run(check)}>
      {t(refresh.busy ? "common.loading" : "thread.refresh")}
    </button>
  );
  return (
    <Card title={t("thread.title")} action={action}>
      <div class="tabs">
        {tabs.map(({ key, title, items }) => (
          <button key={key} type="button" aria-pressed={key === tab.key} onClick={() => choose(key)}>
            {title}
            {items.length > 0 && <span class="count">{items.length}</span>}
          </button>
        ))}
      </div>
      {tab.items.length === 0 ? (
        <p class="hint">{t("thread.empty")}</p>
      ) : (
        <ol class="thread">
          {tab.items.map((item) => (
            <li key={item.stored.id} class={item.mine ? "mine" : undefined}>
              <Contained>
                <Entry item={item} />
              </Contained>
            </li>
          ))}
        </ol>
      )}
      {!props.report.stored.legacy &&
        (tab.closed ? <Notice>{tab.closed}</Notice> : <Composer key={tab.key} {...props} tab={tab} />)}
    </Card>
  );
}
