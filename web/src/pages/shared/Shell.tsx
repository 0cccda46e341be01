import { Globe } from "lucide";
import type { ComponentChildren } from "preact";
import { useContext, useLayoutEffect, useState } from "preact/hooks";
import type { Site } from "../../api/types";
import { language, localized, t } from "../../i18n";
import { LANGUAGE_NAMES } from "../../i18n/languages";
import { showAccent } from "../../ui/accent";
import { Dialog } from "../../ui/dialog";
import { ErrorNotice } from "../../ui/feedback";
import { Icon } from "../../ui/Icon";
import { IdleWarning } from "../../ui/IdleWarning";
import { Markdown } from "../../ui/Markdown";
import { useChoice } from "../../ui/task";
import { Languages } from "./start";

export function useLanguageMenu() {
  const { offered, change } = useContext(Languages);
  const { choose, pending, error } = useChoice(change);
  // The page stays in its language if the site switches that off meanwhile.
  const tags = offered.includes(language) ? offered : [language, ...offered];
  const menu = tags.length > 1 && (
    <span class="language">
      <Icon of={Globe} />
      <select
        aria-label={t("common.language")}
        aria-busy={pending !== undefined}
        autocomplete="off"
        translate={false}
        value={pending ?? language}
        onChange={({ currentTarget }) => choose(currentTarget.value)}
      >
        {tags.map((tag) => (
          <option key={tag} value={tag} lang={tag}>
            {LANGUAGE_NAMES[tag]}
          </option>
        ))}
      </select>
    </span>
  );
  return { menu, error };
}

/** Opens the site's privacy notice, if it has one. */
export function PrivacyButton({ site }: { site: Site }) {
  const [open, setOpen] = useState(false);
  if (!localized(site.privacy)) return null;
  return (
    <>
      <button type="button" class="link" onClick={() => setOpen(true)}>
        {t("common.privacy")}
      </button>
      {open && (
        <Dialog title={t("common.privacy")} wide onClose={() => setOpen(false)}>
          <Markdown text={site.privacy} headingsFrom={3} />
          <div class="actions">
            <button type="button" onClick={() => setOpen(false)}>
              {t("common.close")}
            </button>
          </div>
        </Dialog>
      )}
    </>
  );
}

/** The site's logo and name. It also gives the page the site's colour. */
export function Brand({ site }: { site: Site }) {
  useLayoutEffect(() => showAccent(site.accent), [site.accent]);
  return (
    <span class={site.logo_version ? "brand with-logo" : "brand"}>
      {site.logo_version && <img class="logo" src={logoAddress(site)} alt="" />}
      <bdi>{site.name}</bdi>
    </span>
  );
}

export function Footer({ site, children }: { site: Site; children?: ComponentChildren }) {
  return (
    <footer class="page">
      <Markdown text={site.footer} />
      {/* The header cuts a long name short. */}
      <bdi>{site.name}</bdi>
      <PrivacyButton site={site} />
      {children}
      <a href="licenses.txt" target="_blank" rel="noreferrer">
        {t("common.licenses")}
      </a>
    </footer>
  );
}

interface Props {
  site: Site;
  /** The buttons at the end of the header. */
  menu?: ComponentChildren;
  footerLink?: ComponentChildren;
  width?: "narrow" | "medium";
  children: ComponentChildren;
}

/** The header and footer of the public pages, and of the staff's until they are signed in. */
export function Shell({ site, menu, footerLink, width = "medium", children }: Props) {
  const languages = useLanguageMenu();
  return (
    <>
      <IdleWarning />
      <header class="top">
        <div class="page medium">
          <Brand site={site} />
          {languages.menu}
          {menu}
        </div>
      </header>
      <main class={`page stack ${width}`}>
        <ErrorNotice error={languages.error} />
        {children}
      </main>
      <Footer site={site}>{footerLink}</Footer>
    </>
  );
}

/** It changes with the picture, so that an open page shows a new one. */
export const logoAddress = (site: Site) => `api/v1/logo?${encodeURIComponent(site.logo_version ?? "")}`;
