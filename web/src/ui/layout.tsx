import { type ComponentChildren, type JSX, render } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { fetchSite } from "../api/site";
import type { Site } from "../api/types";
import { localized, t } from "../i18n";
import { Await, Contained, Notice } from "./feedback";
import { useLoad } from "./hooks";
import { asPhrase, exposeOverrides, inParts } from "./untrusted";

/** What every page gets: the site as last fetched, and a way to fetch it again. */
export interface SiteProps {
  site: Site;
  reloadSite(): Promise<void>;
}

function Root({ App }: { App: (props: SiteProps) => JSX.Element }) {
  const site = useLoad(fetchSite);
  if (site.value) return <App site={site.value} reloadSite={site.reload} />;
  return (
    <main class="page narrow">
      <Await loaded={site}>{() => <span />}</Await>
    </main>
  );
}

function Unsupported() {
  return (
    <main class="page narrow stack">
      <h1>{t("unsupported.title")}</h1>
      <Notice tone="warning">{t(isSecureContext ? "unsupported.browser" : "unsupported.connection")}</Notice>
      <p>{t("unsupported.advice")}</p>
    </main>
  );
}

/** Draws App, or explains before anything is typed why this browser cannot encrypt. */
export function start(App: (props: SiteProps) => JSX.Element): void {
  const root = document.getElementById("app");
  if (!root) return;
  root.textContent = "";
  const supported = globalThis.crypto?.subtle !== undefined && typeof Worker === "function";
  render(<Contained>{supported ? <Root App={App} /> : <Unsupported />}</Contained>, root);
  // A page that the browser keeps for its Back button must not keep keys or text.
  addEventListener("pagehide", () => render(null, root));
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
}

interface ShellProps {
  site: Site;
  menu?: ComponentChildren;
  footerLink?: ComponentChildren;
  width?: "narrow" | "medium" | "wide";
  children: ComponentChildren;
}

export function Shell({ site, menu, footerLink, width = "medium", children }: ShellProps) {
  return (
    <>
      <header class="top">
        <div class="page wide">
          <span class={site.has_logo ? "brand with-logo" : "brand"}>
            {site.has_logo && <img class="logo" src="api/v1/logo" alt="" />}
            <bdi>{site.name}</bdi>
          </span>
          {menu}
        </div>
      </header>
      <main class={`page stack ${width}`}>{children}</main>
      <footer class="page wide">
        <p class="written">{localized(site.footer)}</p>
        {footerLink}
        <a href="licenses.txt" target="_blank" rel="noreferrer">
          {t("common.licenses")}
        </a>
      </footer>
    </>
  );
}

/** A view's heading. It takes the focus when it appears, as a newly loaded page would. */
export function Title({ children }: { children: ComponentChildren }) {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    if (!document.activeElement?.matches("input, textarea")) heading.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, []);
  return (
    <h1 ref={heading} tabIndex={-1}>
      {children}
    </h1>
  );
}

export function Card({
  title,
  action,
  children,
}: {
  title?: string;
  action?: ComponentChildren;
  children: ComponentChildren;
}) {
  return (
    <section class="card stack">
      {title && (
        <div class="heading">
          <h2>{title}</h2>
          {action}
        </div>
      )}
      <Contained>{children}</Contained>
    </section>
  );
}

/** Decrypted text: shown as written, kept from translation services, and unable to reorder what surrounds it. */
export function Private({ children, block }: { children: string; block?: boolean }) {
  if (!block) {
    return (
      <bdi class="notranslate" translate={false} dir="auto">
        {asPhrase(children)}
      </bdi>
    );
  }
  const parts = inParts(exposeOverrides(children));
  const long = parts.length > 1;
  return (
    <div class={long ? "written long notranslate" : "written notranslate"} translate={false} dir="auto">
      {long ? parts.map((part, index) => <div key={index}>{part}</div>) : parts}
    </div>
  );
}

/** Lists named values, leaving out the empty ones. */
export function Facts({ facts }: { facts: [string, ComponentChildren][] }) {
  return (
    <dl class="facts">
      {facts
        .filter(([, value]) => value)
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}
