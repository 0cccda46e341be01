import { useRef, useState } from "preact/hooks";
import { VerifiedReport } from "../../client/report";
import { t } from "../../i18n";
import { formatDate } from "../../i18n/format";
import { Await, Notice } from "../../ui/feedback";
import { useLoad } from "../../ui/hooks";
import { Card, Private, Title } from "../../ui/layout";
import { titleOf } from "../shared/questionnaire/describe";
import { Answers } from "../shared/report/Answers";
import { Conversation } from "../shared/report/Conversation";
import { Files } from "../shared/report/Files";
import { type ReportProps, useReport } from "../shared/report/useReport";
import { Events } from "../shared/staff/Events";
import type { PageProps } from "../shared/staff/views";
import { DetailsCard } from "./DetailsCard";
import { expiresSoon } from "./deadlines";
import { IdentityCard } from "./IdentityCard";
import { reportNumber } from "./InboxRow";
import { LegacyCard } from "./Legacy";
import { ProgressCard } from "./ProgressCard";
import { ReadersCard } from "./ReadersCard";

function HistoryList({ session, report }: ReportProps) {
  const loaded = useLoad(() => session.request("GET /reports/{id}/history", { id: report.stored.id }));
  return <Await loaded={loaded}>{({ events }) => <Events events={events} />}</Await>;
}

function History(props: ReportProps) {
  const [shown, setShown] = useState(false);
  const toggle = (
    <button type="button" class="quiet" aria-expanded={shown} onClick={() => setShown(!shown)}>
      {t(shown ? "report.hideHistory" : "report.showHistory")}
    </button>
  );
  return (
    <Card title={t("report.history")} action={toggle}>
      {shown && <HistoryList {...props} />}
    </Card>
  );
}

function Desk({ onGone, ...props }: ReportProps & { onGone(): void }) {
  const { stored, answers } = props.report;
  return (
    <>
      <div>
        <p class="hint">{reportNumber(stored)}</p>
        <Title>
          {answers.body ? <Private>{titleOf(answers.body, stored.title_question)}</Private> : t("inbox.unreadable")}
        </Title>
      </div>
      {stored.legacy && <Notice tone="warning">{t("legacy.notice")}</Notice>}
      {stored.sealed_by && <Notice>{t("legacy.sealed")}</Notice>}
      {!stored.wb_has_access && <Notice tone="warning">{t("report.accessEnded")}</Notice>}
      {expiresSoon(stored) && (
        <Notice tone="warning">{t("report.expiresSoon", { date: formatDate(stored.expires_at ?? "") })}</Notice>
      )}
      <div class="with-aside">
        <div class="stack">
          <Answers report={props.report} />
          <Files {...props} canAdd />
          <Conversation {...props} />
          <History {...props} />
        </div>
        <aside class="stack">
          {stored.legacy ? <LegacyCard {...props} /> : <ProgressCard {...props} />}
          <IdentityCard {...props} />
          {!stored.legacy && <ReadersCard {...props} onGone={onGone} />}
          <DetailsCard {...props} onGone={onGone} />
        </aside>
      </div>
    </>
  );
}

export function ReportPage({ session, go, id }: PageProps & { id: string }) {
  const opened = useRef(false);
  const { loaded, propsOf, dialog } = useReport(async () => {
    const report = await VerifiedReport.open(session, id);
    if (opened.current && !report.stored.unread) return report;
    opened.current = true;
    // A mark that is not stored only leaves the report unread.
    await report.markRead().catch(() => {});
    return report;
  });
  const toInbox = () => go({ page: "inbox" });
  return (
    <>
      <button type="button" class="quiet back" onClick={toInbox}>
        {t("report.toInbox")}
      </button>
      {!loaded.value && loaded.error !== undefined && <Title>{t("nav.inbox")}</Title>}
      <Await loaded={loaded} label={t("common.decrypting")}>
        {(report) => <Desk {...propsOf(report)} onGone={toInbox} />}
      </Await>
      {dialog}
    </>
  );
}
