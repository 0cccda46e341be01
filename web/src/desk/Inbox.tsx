import { useState } from "preact/hooks";
import type { Session } from "../api/session";
import type { Summary } from "../api/types";
import { localized, t } from "../i18n";
import { formatDate } from "../i18n/format";
import { titleOf } from "../questionnaire/describe";
import { openAnswers } from "../report/open";
import { Await, Badge, Contained, Empty, ErrorNotice } from "../ui/feedback";
import { useLoad, useTask } from "../ui/hooks";
import { Private, Title } from "../ui/layout";
import type { PageProps } from "./views";

interface Row {
  summary: Summary;
  /** Undefined if the answers do not open. */
  title: string | undefined;
}

async function loadPage(session: Session, cursor: string): Promise<{ rows: Row[]; next: string }> {
  const { reports, next } = await session.request("GET /reports", { query: { cursor } });
  const rows = reports.map(async (summary) => {
    const { body } = await openAnswers(session, Object(summary));
    return { summary, title: body && titleOf(body, summary.title_question) };
  });
  return { rows: await Promise.all(rows), next };
}

function InboxRow({ summary, title, go }: Row & Pick<PageProps, "go">) {
  return (
    <button
      type="button"
      class={summary.unread ? "tile unread" : "tile"}
      onClick={() => go({ page: "inbox", id: summary.id })}
    >
      <span class="title">{title === undefined ? t("inbox.unreadable") : <Private>{title}</Private>}</span>
      <span class="hint">
        {t("report.number", { number: String(summary.number) })} · {localized(summary.channel_name)} ·{" "}
        {formatDate(summary.updated_at)}
      </span>
      <span class="badges">
        {summary.unread && <Badge tone="success">{t("inbox.unread")}</Badge>}
        {!summary.wb_has_access && <Badge>{t("inbox.accessEnded")}</Badge>}
      </span>
    </button>
  );
}

export function Inbox({ session, go }: PageProps) {
  const first = useLoad(() => loadPage(session, ""));
  const [older, setOlder] = useState<{ rows: Row[]; next: string }>();
  const task = useTask();
  const next = (older ?? first.value)?.next;

  async function loadOlder() {
    const page = await loadPage(session, next ?? "");
    setOlder({ rows: [...(older?.rows ?? []), ...page.rows], next: page.next });
  }

  return (
    <>
      <div class="heading">
        <Title>{t("nav.inbox")}</Title>
        <button type="button" onClick={() => task.run(() => first.reload().then(() => setOlder(undefined)))}>
          {t("inbox.refresh")}
        </button>
      </div>
      <Await loaded={first} label={t("common.decrypting")}>
        {({ rows }) =>
          rows.length === 0 ? (
            <Empty title={t("inbox.empty")}>{t("inbox.emptyHint")}</Empty>
          ) : (
            <ul class="inbox">
              {[...rows, ...(older?.rows ?? [])].map((row) => (
                <li key={row.summary?.id}>
                  <Contained>
                    <InboxRow {...row} go={go} />
                  </Contained>
                </li>
              ))}
            </ul>
          )
        }
      </Await>
      <ErrorNotice error={task.error} />
      {next && (
        <button type="button" aria-disabled={task.busy} onClick={() => task.run(loadOlder)}>
          {t(task.busy ? "common.decrypting" : "inbox.older")}
        </button>
      )}
    </>
  );
}
