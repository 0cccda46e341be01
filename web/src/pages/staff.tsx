import "../ui/styles/staff.css";
import type { JSX } from "preact";
import type { StaffSession } from "../client/staff/session";
import { t } from "../i18n";
import { Contained } from "../ui/feedback";
import { useRedraw } from "../ui/hooks";
import type { SiteProps } from "../ui/layout";
import { useNavigation } from "../ui/navigation";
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
import { Security } from "./admin/security/Security";
import { SiteSettings } from "./admin/site/SiteSettings";
import { Users } from "./admin/Users";
import { EnterReport } from "./desk/EnterReport";
import { IdentityRequests } from "./desk/IdentityRequests";
import { Inbox } from "./desk/Inbox";
import { ReportPage } from "./desk/ReportPage";
import { linkTo } from "./shared/link";
import { useLockable } from "./shared/lock";
import { Shell } from "./shared/Shell";
import { Statistics } from "./shared/staff/Statistics";
import { MENUS, type Page, type PageProps, type View } from "./shared/staff/views";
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

function App({ site, reloadSite }: SiteProps) {
  const [view, go] = useNavigation<View>({});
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

  const signOutButton = (
    <button type="button" onClick={leave}>
      {t("nav.signOut")}
    </button>
  );
  const { password_change_needed, has_totp } = session.user;
  if (password_change_needed || (session.me.totp_required && !has_totp)) {
    return (
      <Shell site={site} width="narrow" menu={signOutButton}>
        {password_change_needed ? (
          <FirstSignIn session={session} site={site} onChanged={redraw} />
        ) : (
          <RequiredSecondFactor session={session} onDone={redraw} />
        )}
      </Shell>
    );
  }

  const pages: readonly Page[] = MENUS[session.user.role];
  const page = pages.find((name) => name === view.page) ?? MENUS[session.user.role][0];
  const id = page === view.page ? view.id : undefined;
  const Shown = PAGES[page];
  const wide = page === "inbox" ? id !== "new" : page === "questionnaires" && id !== undefined;
  const navigation = (
    <nav aria-label={t("nav.label")}>
      <button type="button" class="skip" onClick={() => document.querySelector<HTMLElement>("main h1")?.focus()}>
        {t("nav.skip")}
      </button>
      {pages.map((name) => (
        <button
          key={name}
          type="button"
          aria-current={name === page ? "page" : undefined}
          onClick={() => go({ page: name })}
        >
          {t(`nav.${name}`)}
        </button>
      ))}
    </nav>
  );
  return (
    <Shell site={site} width={wide ? "wide" : "medium"} menu={signOutButton} navigation={navigation}>
      <TrustNotices key={site.signed_list?.signature} session={session} site={site} />
      <Contained key={`${page}/${id}`}>
        <Shown site={site} reloadSite={reloadSite} session={session} go={go} id={id} onChanged={redraw} />
      </Contained>
    </Shell>
  );
}

void start("staff", App);
