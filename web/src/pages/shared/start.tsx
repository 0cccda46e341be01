import { createContext, type JSX, render } from "preact";
import { useState } from "preact/hooks";
import type { Site } from "../../api/types";
import { t } from "../../i18n";
import { type Entry, offeredLanguages } from "../../i18n/languages";
import { loadFirstWords, loadSite } from "../../i18n/load";
import { Announcer } from "../../ui/announce";
import { DelayNotice } from "../../ui/DelayNotice";
import { Await, Contained, Notice } from "../../ui/feedback";
import { Flashes } from "../../ui/flash";
import { keepFocus } from "../../ui/focus";
import { useLoad } from "../../ui/hooks";
import { type SiteProps, Title } from "../../ui/layout";
import { ignoreRepeatedPresses } from "../../ui/presses";
import { translateValidation } from "../../ui/validation";

type App = (props: SiteProps) => JSX.Element;

/** The languages on offer, and the way to another. Only words change: whatever was typed stays. */
export const Languages = createContext<{ offered: string[]; change(tag: string): Promise<void> }>({
  offered: [],
  change: async () => {},
});

function Root({ App, entry, first }: { App: App; entry: Entry; first: Promise<Site>[] }) {
  const loaded = useLoad(() => first.pop() ?? loadSite(entry));
  const [changed, setChanged] = useState<{ site: Site; after: Site }>();
  const { value } = loaded;
  if (!value) {
    return (
      <main class="page narrow stack">
        {loaded.error !== undefined && <Title>{t("page.title")}</Title>}
        <Await loaded={loaded}>{() => <span />}</Await>
      </main>
    );
  }
  const site = changed?.after === value ? changed.site : value;
  const change = async (tag: string) => setChanged({ site: await loadSite(entry, tag), after: value });
  return (
    <Languages.Provider value={{ offered: offeredLanguages(entry, site), change }}>
      <App site={site} reloadSite={loaded.reload} />
    </Languages.Provider>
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
export async function start(entry: Entry, App: App): Promise<void> {
  const root = document.getElementById("app");
  if (!root) return;
  const supported = globalThis.crypto?.subtle !== undefined && typeof Worker === "function";
  const words = loadFirstWords(entry);
  // The site is on its way while the words are. Root shows a failure.
  const first = supported ? [loadSite(entry)] : [];
  first[0]?.catch(() => {});
  await words;
  translateValidation();
  root.textContent = "";
  keepFocus(root);
  ignoreRepeatedPresses(root);
  render(
    <>
      <Contained>{supported ? <Root App={App} entry={entry} first={first} /> : <Unsupported />}</Contained>
      <div class="toasts">
        <Flashes />
        <DelayNotice />
      </div>
      <Announcer />
    </>,
    root,
  );
  // A page that the browser keeps for its Back button must not keep keys or text.
  addEventListener("pagehide", () => render(null, root));
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
}
