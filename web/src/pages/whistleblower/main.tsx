import "../../ui/styles/public.css";
import type { ComponentChildren } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { Channel } from "../../api/types";
import { Drafts } from "../../client/drafts";
import type { ReceiptSession } from "../../client/receipt";
import { t } from "../../i18n";
import { useOwned } from "../../ui/hooks";
import { type SiteProps, Title } from "../../ui/layout";
import { useNavigation } from "../../ui/navigation";
import { DraftsProvider, useDraftPlaces } from "../shared/draft";
import { linkTo } from "../shared/link";
import { useLockable } from "../shared/lock";
import { Receipt, type Sent } from "../shared/report/Receipt";
import { ReportForm } from "../shared/report/ReportForm";
import { BackButton, ChannelCards, HeldReport } from "../shared/report/StartParts";
import { Shell } from "../shared/Shell";
import { start } from "../shared/start";
import { Check } from "./Check";
import { Cover, useCover } from "./Cover";
import { Home } from "./Home";
import type { OwnPage } from "./loadOwn";
import { QuickExit } from "./QuickExit";

/** A number is a step of the form. */
type View = "home" | "channels" | "check" | number;

function App({ site, reloadSite }: SiteProps) {
  const [view, go] = useNavigation<View>("home");
  const drafts = useOwned(
    () => new Drafts(),
    (owned) => owned.discard(),
  );
  const isHeld = useDraftPlaces(drafts).length > 0;
  const [begun, setBegun] = useState<Channel>();
  const [sent, setSent] = useState<Sent>();
  const { session, lockedBecause, begin, signOut } = useLockable<ReceiptSession & { page: OwnPage }>();
  const step = begun && !session && typeof view === "number" ? view : undefined;
  const [covered, uncover] = useCover(sent !== undefined || (isHeld && step !== undefined));
  useLayoutEffect(() => lockedBecause && go("check", "replace"), [lockedBecause]);

  const goHome = () => go("home");

  function startReport(channel?: Channel): void {
    if (channel) setBegun(channel);
    go(channel ? 0 : "channels");
  }

  function finishReport(report: Sent): void {
    setBegun(undefined);
    setSent(report);
  }

  function leave(): void {
    setSent(undefined);
    signOut();
    goHome();
  }

  let isHome = false;
  let page: ComponentChildren;
  if (begun && step !== undefined) {
    const moves = { step, onStep: go, onLeave: goHome, onSent: finishReport };
    page = <ReportForm site={site} reloadSite={reloadSite} channel={begun} covered={covered} {...moves} />;
  } else if (covered) {
    page = null;
  } else if (sent) {
    page = <Receipt {...sent} onDone={leave} />;
  } else if (session) {
    page = <session.page.OwnReport session={session} onSignOut={leave} />;
  } else if (view === "check") {
    page = <Check site={site} lockedBecause={lockedBecause} onSignedIn={begin} onLeave={goHome} />;
  } else if (view === "channels" && !isHeld) {
    page = (
      <div class="report-form stack">
        <BackButton onClick={goHome} />
        <Title>{t("home.chooseChannel")}</Title>
        <ChannelCards channels={site.channels} onChoose={startReport} />
      </div>
    );
  } else {
    isHome = true;
    const held = isHeld && <HeldReport onContinue={() => go(0)} onDiscarded={() => setBegun(undefined)} />;
    page = <Home site={site} held={held} onStart={startReport} onCheck={() => go("check")} />;
  }
  const menu = <QuickExit onExit={signOut} />;
  return (
    <Shell site={site} menu={menu} footerLink={isHome && <a href={linkTo("staff")}>{t("home.staff")}</a>}>
      <DraftsProvider drafts={drafts} place="form">
        {page}
      </DraftsProvider>
      {covered && <Cover onUncover={uncover} />}
    </Shell>
  );
}

void start("index", App);
