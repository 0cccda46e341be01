import "../../ui/styles/form.css";
import { useLayoutEffect, useState } from "preact/hooks";
import { fetchSite } from "../../api/site";
import type { Channel } from "../../api/types";
import { t } from "../../i18n";
import { Await, Empty } from "../../ui/feedback";
import { useLoad } from "../../ui/hooks";
import { useDraft, useDraftTitle } from "../shared/draft";
import { Receipt, type Sent } from "../shared/report/Receipt";
import { ReportForm } from "../shared/report/ReportForm";
import { useHeldReport } from "../shared/report/reportDraft";
import { ChannelCards, HeldReport, isOpen } from "../shared/report/StartParts";
import { PageHeading } from "../shared/staff/PageHeading";
import type { PageProps } from "../shared/staff/views";

/**
 * Lets a recipient type in a report that came by phone or in person, and hand over its receipt. The receipt is held
 * as a draft is, until they say that they have handed it over.
 */
export function EnterReport({ session, go, part }: PageProps) {
  const loaded = useLoad(fetchSite);
  const held = useHeldReport().value;
  const sent = useDraft<Sent | null>("receipt", null);
  const [begun, setBegun] = useState(held?.channel);
  const goToStep = (step?: number, how?: "replace") => go({ page: "inbox", id: "new", part: step?.toString() }, how);
  useDraftTitle(t(sent.held ? "enter.heldReceipt" : held?.unconfirmed ? "enter.heldUnconfirmed" : "enter.title"));
  useLayoutEffect(() => {
    if (held && !part) goToStep(0, "replace");
  }, []);

  function begin(channel: Channel): void {
    setBegun(channel);
    goToStep(0);
  }

  function finish(): void {
    sent.clear();
    go({ page: "inbox" });
  }

  if (sent.value) return <Receipt {...sent.value} wording="enter.receipt" onDone={finish} />;
  return (
    <Await loaded={loaded}>
      {(site) =>
        begun && part ? (
          <ReportForm
            site={site}
            reloadSite={loaded.reload}
            channel={begun}
            enteredBy={session}
            step={Math.max(Number.parseInt(part, 10) || 0, 0)}
            onStep={goToStep}
            onLeave={() => goToStep()}
            onSent={sent.set}
          />
        ) : (
          <div class="report-form stack">
            <PageHeading title={t("enter.title")} lead={!held && t("enter.lead")} />
            {held && <HeldReport onContinue={() => goToStep(0)} onDiscarded={() => setBegun(undefined)} />}
            {!held && !site.channels.some(isOpen) && <Empty title={t("enter.noChannel")} />}
            {!held && <ChannelCards channels={site.channels.filter(isOpen)} onChoose={begin} />}
          </div>
        )
      }
    </Await>
  );
}
