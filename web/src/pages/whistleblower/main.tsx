import "../../ui/styles/public.css";
import { useLayoutEffect, useState } from "preact/hooks";
import type { Channel } from "../../api/types";
import type { ReceiptSession } from "../../client/receipt";
import { t } from "../../i18n";
import { IDLE_MINUTES } from "../../ui/idle";
import type { SiteProps } from "../../ui/layout";
import { useNavigation } from "../../ui/navigation";
import { linkTo } from "../shared/link";
import { useLockable } from "../shared/lock";
import { Receipt, type Sent } from "../shared/report/Receipt";
import { ReportForm } from "../shared/report/ReportForm";
import { isAtReview } from "../shared/report/Review";
import { Shell } from "../shared/Shell";
import { start } from "../shared/start";
import { Home } from "./Home";
import { OwnReport } from "./OwnReport";
import { QuickExit } from "./QuickExit";

function App({ site, reloadSite }: SiteProps) {
  const [shownChannel, go] = useNavigation("");
  // Forms stay alive out of sight, so that the Back button loses nothing.
  const [begun, setBegun] = useState<Channel[]>([]);
  const [sent, setSent] = useState<Sent>();
  const { session, lockedBecause, begin, signOut } = useLockable<ReceiptSession>();

  function startReport(channel: Channel): void {
    if (!begun.some(({ id }) => id === channel.id)) setBegun([...begun, channel]);
    go(channel.id);
  }

  function finishReport(channel: Channel, report: Sent): void {
    setBegun((all) => all.filter((other) => other !== channel));
    setSent(report);
  }

  const writing = !sent && !session ? begun.find(({ id }) => id === shownChannel) : undefined;
  const atHome = !sent && !session && !writing;
  // A form that comes back into sight is not drawn anew, so its heading does not take the focus by itself.
  useLayoutEffect(() => {
    if (writing) document.querySelector<HTMLElement>("main > div:not([hidden]) h1")?.focus();
  }, [writing]);
  const back = () => (isAtReview() ? history.back() : go(""));
  const menu = (
    <>
      {(session || writing) && !sent && (
        <button type="button" onClick={session ? signOut : back}>
          {t(session ? "own.close" : "common.back")}
        </button>
      )}
      <QuickExit onExit={signOut} />
    </>
  );
  return (
    <Shell site={site} menu={menu} footerLink={atHome && <a href={linkTo("staff")}>{t("home.staff")}</a>}>
      {atHome && (
        <Home
          site={site}
          notice={lockedBecause && t(`own.locked.${lockedBecause}`, { count: IDLE_MINUTES })}
          onStart={startReport}
          onSignedIn={begin}
        />
      )}
      {begun.map((channel) => (
        <div key={channel.id} hidden={channel !== writing}>
          <ReportForm
            site={site}
            reloadSite={reloadSite}
            channel={channel}
            onSent={(report) => finishReport(channel, report)}
          />
        </div>
      ))}
      {sent && <Receipt {...sent} onDone={() => setSent(undefined)} />}
      {session && !sent && <OwnReport session={session} />}
    </Shell>
  );
}

void start("index", App);
