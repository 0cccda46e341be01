import type { ComponentChildren } from "preact";
import { useContext, useLayoutEffect, useState } from "preact/hooks";
import type { Site } from "../../api/types";
import { language, localized, t } from "../../i18n";
import { LANGUAGE_NAMES } from "../../i18n/languages";
import { showAccent } from "../../ui/accent";
import { Dialog } from "../../ui/dialog";
import { ErrorNotice } from "../../ui/feedback";
import { useChoice } from "../../ui/hooks";
import { IdleWarning } from "../../ui/IdleWarning";
import { Markdown } from "../../ui/Markdown";
import { Languages } from "./start";

function useLanguageMenu() {
  const { offered, change } = useContext(Languages);
  const { choose, pending, error } = useChoice(change);
  const menu = offered.length > 1 && (
    <select
      class="language"
      aria-label={t("common.language")}
      aria-busy={pending !== undefined}
      autocomplete="off"
      translate={false}
      value={pending ?? language}
      onChange={({ currentTarget }) => choose(currentTarget.value)}
    >
      {offered.map((tag) => (
        <option key={tag} value={tag} lang={tag}>
          {LANGUAGE_NAMES[tag]}
        </option>
      ))}
    </select>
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

interface Props {
  site: Site;
  /** The buttons at the end of the header. */
  menu?: ComponentChildren;
  /** A row of its own, under them. */
  navigation?: ComponentChildren;
  footerLink?: ComponentChildren;
  width?: "narrow" | "medium" | "wide";
  children: ComponentChildren;
}

/** The header and footer of every page, in the site's colours. */
export function Shell({ site, menu, navigation, footerLink, width = "medium", children }: Props) {
  const languages = useLanguageMenu();
  useLayoutEffect(() => showAccent(site.accent), [site.accent]);
  return (
    <>
      <IdleWarning />
      <header class="top">
        <div class="page wide">
          <span class={site.logo_version ? "brand with-logo" : "brand"}>
            {site.logo_version && <img class="logo" src={logoAddress(site)} alt="" />}
            <bdi>{site.name}</bdi>
          </span>
          {languages.menu}
          {menu}
          {navigation}
        </div>
      </header>
      <main class={`page stack ${width}`}>
        <ErrorNotice error={languages.error} />
        {children}
      </main>
      <footer class="page wide">
        <Markdown text={site.footer} />
        <PrivacyButton site={site} />
        {footerLink}
        <a href="licenses.txt" target="_blank" rel="noreferrer">
          {t("common.licenses")}
        </a>
      </footer>
    </>
  );
}

/** It changes with the picture, so that an open page shows a new one. */
export const logoAddress = (site: Site) => `api/v1/logo?${encodeURIComponent(site.logo_version ?? "")}`;
