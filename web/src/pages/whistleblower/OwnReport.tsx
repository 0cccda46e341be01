import type { ComponentChildren } from "preact";
import type { ReceiptSession } from "../../client/receipt";
import { VerifiedReport } from "../../client/report";
import { t } from "../../i18n";
import { formatDate, formatNames, formatTime } from "../../i18n/format";
import { Await, Contained, Notice, OneByOne } from "../../ui/feedback";
import { Facts, Title } from "../../ui/layout";
import { DraftsProvider } from "../shared/draft";
import { Answers } from "../shared/report/Answers";
import { Conversation } from "../shared/report/Conversation";
import { type ReportProps, useReport } from "../shared/report/useReport";
import { SignOutButton } from "../shared/SignOutButton";
import { OwnIdentity } from "./OwnIdentity";
import { OwnNews } from "./OwnNews";
import { OwnTimeline } from "./OwnTimeline";
import { useMarkSeen, useReadBefore } from "./reading";

function Part({ title, children }: { title: string; children: ComponentChildren }) {
  return (
    <section>
      <h2>{title}</h2>
      <Contained>{children}</Contained>
    </section>
  );
}

function Access({ report }: { report: VerifiedReport }) {
  const { recipients, wb_access_ends_at, expires_at } = report.stored;
  return (
    <>
      <Facts
        facts={[
          [t("own.keptUntil"), expires_at && formatDate(expires_at)],
          [t("own.readers"), formatNames(recipients) || t("own.nobody")],
          [t("readers.addedLater"), formatNames(report.addedRecipients)],
        ]}
      />
      <p>{t("own.accessEnds", { date: formatTime(wb_access_ends_at) })}</p>
    </>
  );
}

function Opened(props: ReportProps) {
  const { report } = props;
  const before = useReadBefore(report);
  useMarkSeen(report);
  return (
    <>
      <Contained>
        <OwnNews report={report} before={before} />
      </Contained>
      {report.stored.legacy && <Notice tone="warning">{t("legacy.own")}</Notice>}
      <Contained>
        <OwnTimeline report={report.stored} />
      </Contained>
      <OneByOne>
        <Part title={t("thread.title")}>
          <Conversation {...props} newAfter={before.sequence} />
        </Part>
        <Part title={t("own.access")}>
          <Access report={report} />
        </Part>
        <Contained>
          <OwnIdentity {...props} />
        </Contained>
        <Part title={t("answers.title")}>
          <Answers report={report} />
        </Part>
      </OneByOne>
    </>
  );
}

export function OwnReport({ session, onSignOut }: { session: ReceiptSession; onSignOut(): void }) {
  const { loaded, propsOf, dialog } = useReport((options) => VerifiedReport.open(session, session.reportID, options));
  return (
    <DraftsProvider drafts={session.drafts} place="own">
      <div class="own stack">
        <div class="heading">
          <Title>{t("own.title")}</Title>
          <SignOutButton session={session} onSignOut={onSignOut} />
        </div>
        <Await loaded={loaded} label={t("common.decrypting")}>
          {(report) => <Opened {...propsOf(report)} />}
        </Await>
        {dialog}
      </div>
    </DraftsProvider>
  );
}
