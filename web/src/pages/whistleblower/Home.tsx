import type { ComponentChildren } from "preact";
import type { Channel, Site } from "../../api/types";
import { localized, t } from "../../i18n";
import { formatNames } from "../../i18n/format";
import { Notice } from "../../ui/feedback";
import { SiteText, Title } from "../../ui/layout";
import { Markdown } from "../../ui/Markdown";
import { linkedChannel } from "../shared/link";
import { isOpen } from "../shared/report/StartParts";
import { Advice, needsTor } from "./Advice";

const BLOCKS = ["readers", "scope", "retaliation", "elsewhere"] as const;

/** Names each channel's recipients, or only once if they are the same everywhere. */
function Readers({ channels }: { channels: Channel[] }) {
  const differ = new Set(channels.map(({ recipients }) => formatNames(recipients))).size > 1;
  return (
    <ul class="stack tight">
      {channels.slice(0, differ ? undefined : 1).map(({ id, name, recipients }) => (
        <li key={id}>
          {differ && (
            <div class="hint">
              <SiteText text={name} />
            </div>
          )}
          <strong>{formatNames(recipients)}</strong>
        </li>
      ))}
    </ul>
  );
}

/** What someone asks before they dare to report, in the site's words or else in ours. */
function Blocks({ site, channels }: { site: Site; channels: Channel[] }) {
  return (
    <div class="blocks">
      {BLOCKS.map((name) => (
        <section key={name} class="part stack tight">
          <h2>{t(`home.block.${name}`)}</h2>
          {localized(site.home_blocks?.[name]) ? (
            <Markdown text={site.home_blocks?.[name]} headingsFrom={3} />
          ) : (
            <>
              <p>{t(`home.block.${name}Text`)}</p>
              {name === "readers" && channels.length > 0 && <Readers channels={channels} />}
            </>
          )}
        </section>
      ))}
    </div>
  );
}

interface Props {
  site: Site;
  /** Takes the place of the button that starts a report, while one is held. */
  held: ComponentChildren;
  /** Without a channel, the person has yet to choose one. */
  onStart(channel?: Channel): void;
  onCheck(): void;
}

export function Home({ site, held, onStart, onCheck }: Props) {
  const open = site.channels.filter(isOpen);
  const linkedID = linkedChannel();
  const linked = open.find(({ id }) => id === linkedID);
  const isLinkDead = linkedID !== undefined && !linked;
  const isOneOfSeveral = site.channels.length > 1;
  // Someone whose link was for another channel must see which one they are writing to.
  const only = linked ?? (isOneOfSeveral || isLinkDead ? undefined : open[0]);
  const hasIntro = localized(site.intro) !== "";
  return (
    <>
      <div class="hero stack">
        <div class="stack tight">
          {linked && isOneOfSeveral && (
            <strong class="linked">
              <SiteText text={linked.name} />
            </strong>
          )}
          <Title>
            <SiteText text={site.headline}>{t("home.headline")}</SiteText>
          </Title>
          {!hasIntro && <p class="lead">{t("home.intro")}</p>}
        </div>
        <Advice site={site} />
        {!needsTor(site) && (
          <>
            {(open.length === 0 || isLinkDead) && (
              <Notice tone="warning">{t(open.length === 0 ? "home.closed" : "home.deadLink")}</Notice>
            )}
            {held}
            <div class="actions">
              {!held && open.length > 0 && (
                <button type="button" class="primary" onClick={() => onStart(only)}>
                  {t("home.start")}
                </button>
              )}
              <button type="button" onClick={onCheck}>
                {t("home.check")}
              </button>
              {!held && linked && open.length > 1 && (
                <button type="button" class="quiet" onClick={() => onStart()}>
                  {t("home.otherChannel")}
                </button>
              )}
            </div>
          </>
        )}
        {/* These can be of any length, so they come after the buttons. */}
        <Markdown text={site.intro} headingsFrom={2} />
        <p class="written">
          <SiteText text={only?.description} />
        </p>
      </div>
      <Blocks site={site} channels={linked ? [linked] : open} />
    </>
  );
}
