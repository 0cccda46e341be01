import { useState } from "preact/hooks";
import { fetchSite } from "../../api/site";
import type { Channel } from "../../api/types";
import { t } from "../../i18n";
import { Await, Notice } from "../../ui/feedback";
import { useLoad } from "../../ui/hooks";
import { SiteText, Title } from "../../ui/layout";
import { Receipt, type Sent } from "../shared/report/Receipt";
import { ReportForm } from "../shared/report/ReportForm";
import type { PageProps } from "../shared/staff/views";

/** Lets a recipient type in a report that came by phone or in person, and hand over its receipt. */
export function EnterReport({ session, go }: PageProps) {
  const loaded = useLoad(fetchSite);
  const [chosen, choose] = useState<Channel>();
  const [sent, setSent] = useState<Sent>();
  return (
    <Await loaded={loaded}>
      {(site) => {
        const open = site.channels.filter(({ recipients }) => recipients.length > 0);
        if (sent) return <Receipt {...sent} wording="enter.receipt" onDone={() => go({ page: "inbox" })} />;
        if (chosen)
          return (
            <ReportForm site={site} reloadSite={loaded.reload} channel={chosen} enteredBy={session} onSent={setSent} />
          );
        return (
          <>
            <Title>{t("enter.title")}</Title>
            <p class="lead">{t("enter.lead")}</p>
            {open.length === 0 && <Notice tone="warning">{t("enter.noChannel")}</Notice>}
            {open.map((channel) => (
              <button key={channel.id} type="button" class="tile" onClick={() => choose(channel)}>
                <strong>
                  <SiteText text={channel.name} />
                </strong>
              </button>
            ))}
          </>
        );
      }}
    </Await>
  );
}
