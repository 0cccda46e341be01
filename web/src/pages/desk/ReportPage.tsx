import { ArrowLeft } from "lucide";
import { useState } from "preact/hooks";
import { VerifiedReport } from "../../client/report";
import { localized, t } from "../../i18n";
import { formatDate } from "../../i18n/format";
import { Await, Contained, Notice } from "../../ui/feedback";
import { Icon } from "../../ui/Icon";
import { Private, Title } from "../../ui/layout";
import { useDraftTitle } from "../shared/draft";
import { titleOf } from "../shared/questionnaire/describe";
import { type ReportProps, useReport } from "../shared/report/useReport";
import type { PageProps } from "../shared/staff/views";
import { expiresSoon } from "./deadlines";
import { LegacyActions } from "./Legacy";
import { reportNumber } from "./number";
import { type Action, ActionButtons, ActionDialog, type ActionProps } from "./report/Actions";
import { PARTS, type Part } from "./report/arrivals";
import { CopyLink } from "./report/CopyLink";
import { Details } from "./report/Details";
import { MeetDeadline, NextDeadline, Status } from "./report/Handling";
import { Identity } from "./report/Identity";
import { Labels } from "./report/Labels";
import { News } from "./report/News";
import { Parts } from "./report/Parts";
import { Readers } from "./report/Readers";
import { useReading } from "./report/useReading";

function Heading({ part, ...props }: ActionProps & { part: Part }) {
  const { stored, answers } = props.report;
  return (
    <div class="report-heading">
      <div>
        <Title>
          {answers.body ? <Private>{titleOf(answers.body, stored.title_question)}</Private> : t("inbox.unreadable")}
        </Title>
        <p class="hint">
          {reportNumber(stored)} · <bdi>{localized(stored.channel_name)}</bdi>
        </p>
      </div>
      <div class="report-bar">
        <div class="report-state">
          {!stored.legacy && <Status {...props} />}
          <NextDeadline {...props} />
        </div>
        <div class="actions">
          {/* The conversation has a primary action of its own. */}
          <MeetDeadline {...props} primary={part !== "conversation"} />
          <ActionButtons {...props} />
        </div>
      </div>
    </div>
  );
}

function Cautions(props: ActionProps) {
  const { stored } = props.report;
  return (
    <>
      {stored.legacy && <LegacyActions {...props} />}
      {stored.sealed_by && <Notice>{t("legacy.sealed")}</Notice>}
      {!stored.wb_has_access && <Notice>{t("report.accessEnded")}</Notice>}
      {expiresSoon(stored) && (
        <Notice tone="warning">{t("report.expiresSoon", { date: formatDate(stored.expires_at ?? "") })}</Notice>
      )}
    </>
  );
}

interface OpenedProps extends ReportProps {
  part: Part;
  onOpen(part: Part): void;
  onGone(): void;
}

function OpenedReport({ part, onOpen, onGone, ...shared }: OpenedProps) {
  const { report } = shared;
  const [action, setAction] = useState<Action>();
  const reading = useReading(report, part);
  const props = { ...shared, onAction: setAction };
  useDraftTitle(reportNumber(report.stored));
  return (
    <>
      <Heading {...props} part={part} />
      <Cautions {...props} />
      <News report={report} reading={reading} part={part} onOpen={onOpen} />
      <div class="with-aside">
        <Parts {...shared} part={part} reading={reading} onOpen={onOpen} />
        <aside aria-label={t("report.about")}>
          <Identity {...shared} />
          <Readers {...props} />
          <Contained>{!report.stored.legacy && <Labels {...shared} />}</Contained>
          <Details {...props} />
        </aside>
      </div>
      {action && <ActionDialog {...shared} action={action} onClose={() => setAction(undefined)} onGone={onGone} />}
    </>
  );
}

export function ReportPage({ session, go, id, ...view }: PageProps & { id: string }) {
  const { loaded, propsOf, dialog } = useReport((options) => VerifiedReport.open(session, id, options));
  const part = PARTS.find((name) => name === view.part) ?? "answers";
  return (
    <div class="report-page stack">
      <div class="report-way heading">
        <button type="button" class="quiet" onClick={() => go({ page: "inbox" })}>
          <Icon of={ArrowLeft} mirrored />
          {t("report.toInbox")}
        </button>
        {loaded.value && <CopyLink view={{ page: "inbox", id, part: view.part }} />}
      </div>
      {!loaded.value && loaded.error !== undefined && <Title>{t("report.unavailable")}</Title>}
      <Await loaded={loaded} label={t("common.decrypting")}>
        {(report) => (
          <OpenedReport
            {...propsOf(report)}
            part={part}
            onOpen={(next) => go({ page: "inbox", id, part: next }, "replace")}
            onGone={() => go({ page: "inbox" }, "replace")}
          />
        )}
      </Await>
      {dialog}
    </div>
  );
}
