import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Site, Text } from "../api/types";
import { languageOf, localized } from "../i18n";
import { Contained } from "./feedback";
import { asPhrase, exposeOverrides, inParts } from "./untrusted";

/** What every page gets: the site as last fetched, and a way to fetch it again. */
export interface SiteProps {
  site: Site;
  reloadSite(): Promise<void>;
}

/**
 * A view's heading. It takes the focus when it appears, as a newly loaded page would, unless someone is typing. A
 * plain effect would come a frame later, and could scroll the page away from a key that was pressed meanwhile.
 */
export function Title({ children }: { children: ComponentChildren }) {
  const heading = useRef<HTMLHeadingElement>(null);
  useLayoutEffect(() => {
    if (!document.activeElement?.matches(":is(input, textarea):not([hidden] *)"))
      heading.current?.focus({ preventScroll: true });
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
  title?: ComponentChildren;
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

/** A text that the site wrote, in its own language and direction. The children stand in for an empty one. */
export function SiteText({
  text,
  language,
  children,
}: {
  text?: Text;
  language?: string;
  children?: ComponentChildren;
}) {
  const words = localized(text, language);
  return words ? <bdi lang={languageOf(text, language)}>{words}</bdi> : children;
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

/** Keeps detail out of the way until it is asked for. */
export function Disclosure({
  summary,
  open,
  children,
}: {
  summary: ComponentChildren;
  open?: boolean;
  children: ComponentChildren;
}) {
  return (
    <details open={open}>
      <summary>{summary}</summary>
      <div class="stack tight">{children}</div>
    </details>
  );
}
