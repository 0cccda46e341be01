import {
  ChartColumn,
  CircleUser,
  Globe,
  House,
  type IconNode,
  Inbox,
  KeyRound,
  Languages,
  ListChecks,
  Menu,
  ScrollText,
  ShieldCheck,
  Signpost,
  Users,
  X,
} from "lucide";
import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { lookUp, t } from "../../../i18n";
import { ErrorNotice } from "../../../ui/feedback";
import { Icon } from "../../../ui/Icon";
import { IdleWarning } from "../../../ui/IdleWarning";
import { Brand, Footer, useLanguageMenu } from "../Shell";
import { SignOutButton } from "../SignOutButton";
import { UnsentButton, UnsentList } from "./Unsent";
import { MENUS, type Page, type PageProps, type View } from "./views";

const ICONS: Record<Page, IconNode> = {
  inbox: Inbox,
  requests: KeyRound,
  setup: House,
  users: Users,
  channels: Signpost,
  questionnaires: ListChecks,
  site: Globe,
  languages: Languages,
  security: ShieldCheck,
  statistics: ChartColumn,
  audit: ScrollText,
  account: CircleUser,
};

interface Props extends Pick<PageProps, "site" | "session" | "go"> {
  page: Page;
  /** The address under which the page on show keeps its drafts. */
  place: string;
  /** What waits on the role's first page. */
  waiting: ComponentChildren;
  /** Lets the page take all the width. */
  wide: boolean;
  onSignOut(): void;
  children: ComponentChildren;
}

const focusTitle = () => document.querySelector<HTMLElement>("main h1")?.focus();

/** Surrounds a signed-in page with a sidebar, which on a phone folds into a menu. */
export function Frame({ site, session, page, place, waiting, wide, onSignOut, children, ...props }: Props) {
  const [open, setOpen] = useState(false);
  const languages = useLanguageMenu();
  const id = useId();
  const opener = useRef<HTMLButtonElement>(null);
  const { role, name } = session.user;
  const [first] = MENUS[role].main;

  function go(view: View): void {
    setOpen(false);
    // The menu folds away with the focus in it, and a page that is on show already would not take that.
    if (open) focusTitle();
    props.go(view);
  }

  useLayoutEffect(() => {
    if (!open) return;
    function closeOnEscape({ key }: KeyboardEvent): void {
      if (key !== "Escape" || document.querySelector("dialog")) return;
      setOpen(false);
      opener.current?.focus();
    }
    addEventListener("keydown", closeOnEscape);
    return () => removeEventListener("keydown", closeOnEscape);
  }, [open]);

  const destination = (to: Page) => (
    <li key={to}>
      <button
        type="button"
        class="destination"
        aria-current={to === page ? "page" : undefined}
        aria-describedby={to === first ? `${id}-waiting` : undefined}
        onClick={() => go({ page: to })}
      >
        <Icon of={ICONS[to]} />
        {t(`nav.${to}`)}
      </button>
      {to === first && <span id={`${id}-waiting`}>{waiting}</span>}
    </li>
  );
  return (
    <div class={open ? "frame open" : "frame"}>
      <IdleWarning />
      <header class="sidebar">
        <button type="button" class="skip" onClick={focusTitle}>
          {t("nav.skip")}
        </button>
        <div class="masthead">
          <Brand site={site} />
          <button ref={opener} type="button" aria-expanded={open} aria-controls={id} onClick={() => setOpen(!open)}>
            <Icon of={open ? X : Menu} />
            {t("nav.menu")}
          </button>
        </div>
        <nav id={id} aria-label={t("nav.label")}>
          {Object.entries<readonly Page[]>(MENUS[role]).map(([group, pages]) => (
            <div key={group}>
              <p id={`${id}-${group}`} class="group">
                {lookUp(`nav.group.${group}`)}
              </p>
              <ul aria-labelledby={`${id}-${group}`}>{pages.map(destination)}</ul>
            </div>
          ))}
          <UnsentButton drafts={session.drafts} here={place} go={go} />
          <div class="person">
            <p>
              <bdi>{name}</bdi>
              <span class="hint">{t(`role.${role}`)}</span>
            </p>
            <ul>{destination("account")}</ul>
            <div class="actions">
              {languages.menu}
              <SignOutButton session={session} label={t("nav.signOut")} onSignOut={onSignOut}>
                <UnsentList drafts={session.drafts} />
              </SignOutButton>
            </div>
          </div>
        </nav>
      </header>
      <div class="content">
        <main class={wide ? "stack wide" : "stack"}>
          <ErrorNotice error={languages.error} />
          {children}
        </main>
        <Footer site={site} />
      </div>
    </div>
  );
}
