import "../ui/styles/staff.css";
import type { JSX } from "preact";
import type { StaffSession } from "../client/staff/session";
import { t } from "../i18n";
import { Contained } from "../ui/feedback";
import { useRedraw } from "../ui/hooks";
import type { SiteProps } from "../ui/layout";
import { Account, FirstSignIn } from "./account/Account";
import { RequiredSecondFactor } from "./account/SecondFactor";
import { SignIn } from "./account/SignIn";
import { TrustNotices } from "./account/TrustNotices";
import { Audit } from "./admin/Audit";
import { Builder } from "./admin/builder/Builder";
import { Channels } from "./admin/Channels";
import { Languages } from "./admin/languages/Languages";
import { Questionnaires } from "./admin/Questionnaires";
import { Setup } from "./admin/Setup";
import { SetupCount } from "./admin/SetupCount";
import { Security } from "./admin/security/Security";
import { SiteSettings } from "./admin/site/SiteSettings";
import { Users } from "./admin/Users";
import { EnterReport } from "./desk/EnterReport";
import { IdentityRequests } from "./desk/IdentityRequests";
import { Inbox } from "./desk/Inbox";
import { InboxCount } from "./desk/InboxCount";
import { ReportPage } from "./desk/ReportPage";
import { RequestCount } from "./desk/RequestCount";
import { DraftsProvider } from "./shared/draft";
import { linkTo } from "./shared/link";
import { useLockable } from "./shared/lock";
import { Shell } from "./shared/Shell";
import { SignOutButton } from "./shared/SignOutButton";
import { addressOf, Navigation, useView } from "./shared/staff/address";
import { Frame } from "./shared/staff/Frame";
import { Statistics } from "./shared/staff/Statistics";
import { MENUS, type Page, type PageProps, pagesOf, type View } from "./shared/staff/views";
import { start } from "./shared/start";

const PAGES: Record<Page, (props: PageProps & Pick<View, "id">) => JSX.Element> = {
  inbox: ({ id, ...props }) => {
    if (id === "new") return <EnterReport {...props} />;
    return id ? <ReportPage {...props} id={id} /> : <Inbox {...props} />;
  },
  questionnaires: ({ id, ...props }) => (id ? <Builder {...props} id={id} /> : <Questionnaires {...props} />),
  requests: IdentityRequests,
  statistics: Statistics,
  audit: Audit,
  account: Account,
  setup: Setup,
  users: Users,
  channels: Channels,
  site: SiteSettings,
  languages: Languages,
  security: Security,
};

const WAITING = { recipient: InboxCount, custodian: RequestCount, admin: SetupCount };

function App({ site, reloadSite }: SiteProps) {
  const [view, go] = useView();
  const { session, lockedBecause, begin, signOut } = useLockable<StaffSession>();
  const redraw = useRedraw();

  if (!session) {
    return (
      <Shell site={site} width="narrow" footerLink={<a href={linkTo("./")}>{t("nav.publicSite")}</a>}>
        <SignIn lockedBecause={lockedBecause} onSignedIn={(next) => reloadSite().then(() => begin(next))} />
      </Shell>
    );
  }

  function leave(): void {
    signOut();
    go({});
  }

  const { password_change_needed, has_totp } = session.user;
  if (password_change_needed || (session.me.totp_required && !has_totp)) {
    return (
      <Shell
        site={site}
        width="narrow"
        menu={<SignOutButton session={session} label={t("nav.signOut")} onSignOut={leave} />}
      >
        {password_change_needed ? (
          <FirstSignIn session={session} site={site} onChanged={redraw} />
        ) : (
          <RequiredSecondFactor session={session} onDone={redraw} />
        )}
      </Shell>
    );
  }

  const { role } = session.user;
  // An address that is not for this role leads to the role's first page.
  const { page = MENUS[role].main[0], id, part } = view.page && pagesOf(role).includes(view.page) ? view : ({} as View);
  const place = addressOf({ page, id });
  const [Shown, Waiting] = [PAGES[page], WAITING[role]];
  const wide = page === "inbox" ? id !== "new" : page === "questionnaires" && id !== undefined;
  const props = { site, reloadSite, session, go, part, onChanged: redraw };
  return (
    <Navigation.Provider value={go}>
      <Frame {...props} page={page} place={place} waiting={<Waiting {...props} />} wide={wide} onSignOut={leave}>
        <TrustNotices key={site.signed_list?.signature} session={session} site={site} />
        <DraftsProvider drafts={session.drafts} place={place}>
          <Contained key={place}>
            <Shown {...props} id={id} />
          </Contained>
        </DraftsProvider>
      </Frame>
    </Navigation.Provider>
  );
}

void start("staff", App);
