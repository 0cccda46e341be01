import { useState } from "preact/hooks";
import type { Session } from "../api/session";
import { localized, t } from "../i18n";
import { formatList, formatTime } from "../i18n/format";
import { titleOf } from "../questionnaire/describe";
import { Answers } from "../report/Answers";
import { Conversation } from "../report/Conversation";
import { Files } from "../report/Files";
import { loadReport, type OpenedReport, type ReportProps } from "../report/open";
import { FormDialog } from "../ui/dialog";
import { Await, Notice } from "../ui/feedback";
import { useLoad } from "../ui/hooks";
import { Card, Facts, Private, Title } from "../ui/layout";
import type { PageProps } from "./views";

async function read(session: Session, id: string): Promise<OpenedReport> {
  const report = await loadReport(session, id);
  if (report.stored.unread) {
    const items = [...report.comments, ...report.messages, ...report.files];
    const sequence = items.reduce((last, item) => Math.max(last, item.stored.sequence), 1);
    // A mark that is not stored only leaves the report unread.
    await session.request("PUT /reports/{id}/read", { id, body: { sequence } }).catch(() => {});
  }
  return report;
}

function Details({ session, report: { stored }, onDeleted }: ReportProps & { onDeleted(): void }) {
  const [deleting, setDeleting] = useState(false);
  return (
    <Card title={t("report.details")}>
      <Facts
        facts={[
          [t("report.received"), formatTime(stored.created_at)],
          [t("report.channel"), localized(stored.channel_name)],
          [t("report.recipients"), formatList(stored.recipients.map(({ name }) => name))],
          [
            t(stored.wb_has_access ? "report.accessUntil" : "report.accessEndedOn"),
            formatTime(stored.wb_access_ends_at),
          ],
        ]}
      />
      <div class="actions">
        <button type="button" class="danger" onClick={() => setDeleting(true)}>
          {t("report.delete")}
        </button>
      </div>
      {deleting && (
        <FormDialog
          title={t("report.deleteTitle")}
          action={t("report.deleteAction")}
          danger
          onClose={() => setDeleting(false)}
          onSubmit={() => session.request("DELETE /reports/{id}", { id: stored.id }).then(onDeleted)}
        >
          <p>{t("report.deleteWarning")}</p>
        </FormDialog>
      )}
    </Card>
  );
}

export function ReportPage({ session, go, id }: PageProps & { id: string }) {
  const loaded = useLoad(() => read(session, id));
  const toInbox = () => go({ page: "inbox" });
  return (
    <>
      <button type="button" class="quiet back" onClick={toInbox}>
        {t("report.toInbox")}
      </button>
      <Await loaded={loaded} label={t("common.decrypting")}>
        {(report) => {
          const { stored, answers } = report;
          const props = { session, report, reload: loaded.reload };
          return (
            <>
              <div>
                <p class="hint">{t("report.number", { number: String(stored.number) })}</p>
                <Title>
                  {answers.body ? (
                    <Private>{titleOf(answers.body, stored.title_question)}</Private>
                  ) : (
                    t("inbox.unreadable")
                  )}
                </Title>
              </div>
              {!stored.wb_has_access && <Notice tone="warning">{t("report.accessEnded")}</Notice>}
              <div class="with-aside">
                <div class="stack">
                  <Answers report={report} />
                  <Files {...props} canAdd={false} />
                  <Conversation {...props} />
                </div>
                <aside class="stack">
                  <Details {...props} onDeleted={toInbox} />
                </aside>
              </div>
            </>
          );
        }}
      </Await>
    </>
  );
}
