import type { VerifiedReport } from "../../../client/report";
import { t } from "../../../i18n";
import { Notice } from "../../../ui/feedback";
import { isAboveTabs, isShownOn, type Part } from "./arrivals";
import { describeDecision, IDENTITY_HEADING } from "./Identity";
import type { Reading } from "./useReading";

interface Props {
  report: VerifiedReport;
  reading: Reading;
  part: Part;
  onOpen(part: Part): void;
}

/** Points out what a count on a tab would let someone miss. */
export function News({ report, reading: { newAfter, arrivals, unseen, markShown }, part, onOpen }: Props) {
  const { request } = report.stored.identity;
  const messages = unseen.filter(({ kind }) => kind === "message").length;
  const justArrived = unseen.filter((arrival) => isShownOn(part, arrival) && !isAboveTabs(arrival)).length;
  const decision = arrivals.some(({ kind }) => kind === "decision") && request;
  // At a first opening an identity is no more news than the answers are, unless it arrives while the page is open.
  const identity = !request && (newAfter > 0 ? arrivals : unseen).some(({ kind }) => kind === "identity");

  function toIdentity(): void {
    markShown();
    document.getElementById(IDENTITY_HEADING)?.focus();
  }

  const line = (text: string, action: string, onClick: () => void) => (
    <Notice>
      <strong class="grow">{text}</strong>
      <button type="button" onClick={onClick}>
        {action}
      </button>
    </Notice>
  );
  return (
    <div class="report-news stack tight">
      {messages > 0 &&
        part !== "conversation" &&
        line(t("news.messages", { count: messages }), t("news.read"), () => onOpen("conversation"))}
      {justArrived > 0 && line(t("news.arrived", { count: justArrived }), t("news.markRead"), markShown)}
      {decision && line(describeDecision(decision), t("news.toIdentity"), toIdentity)}
      {identity && line(t("news.identity"), t("news.toIdentity"), toIdentity)}
    </div>
  );
}
