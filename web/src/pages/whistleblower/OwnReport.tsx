import type { ReceiptSession } from "../../client/receipt";
import { VerifiedReport } from "../../client/report";
import { t } from "../../i18n";
import { formatDate, formatNames, formatTime } from "../../i18n/format";
import { Await, Notice, OneByOne } from "../../ui/feedback";
import { Facts, Title } from "../../ui/layout";
import { Answers } from "../shared/report/Answers";
import { Conversation } from "../shared/report/Conversation";
import { Files } from "../shared/report/Files";
import { useReport } from "../shared/report/useReport";
import { OwnIdentity } from "./OwnIdentity";

export function OwnReport({ session }: { session: ReceiptSession }) {
  const { loaded, propsOf, dialog } = useReport(() => VerifiedReport.open(session, session.reportID));
  return (
    <>
      <Title>{t("own.title")}</Title>
      <Await loaded={loaded} label={t("common.decrypting")}>
        {(report) => {
          const { created_at, recipients, wb_access_ends_at, status, acknowledged_at, expires_at } = report.stored;
          const { acknowledge_due_at, feedback_due_at, feedback_at } = report.stored;
          const due = (date: string | undefined, met: unknown) =>
            !met && status !== "closed" && date && formatDate(date);
          const props = propsOf(report);
          return (
            <>
              <Facts
                facts={[
                  [t("own.sent"), formatDate(created_at)],
                  [t("own.status"), t(`own.status.${status === "new" || status === "closed" ? status : "open"}`)],
                  [t("own.acknowledged"), acknowledged_at && formatDate(acknowledged_at)],
                  [t("own.acknowledgeDue"), due(acknowledge_due_at, acknowledged_at)],
                  [t("own.feedbackDue"), due(feedback_due_at, feedback_at)],
                  [t("own.keptUntil"), expires_at && formatDate(expires_at)],
                  [t("own.readers"), formatNames(recipients) || t("own.nobody")],
                  [t("readers.addedLater"), formatNames(report.addedRecipients)],
                ]}
              />
              <Notice>{t("own.accessEnds", { date: formatTime(wb_access_ends_at) })}</Notice>
              {report.stored.legacy && <Notice tone="warning">{t("legacy.own")}</Notice>}
              <OneByOne>
                <Conversation {...props} />
                <Answers report={report} />
                <Files {...props} canAdd={recipients.length > 0} />
                <OwnIdentity {...props} />
              </OneByOne>
            </>
          );
        }}
      </Await>
      {dialog}
    </>
  );
}
