import { CircleAlert, CircleCheck } from "lucide";
import type { ComponentChildren } from "preact";
import type { Site } from "../../../api/types";
import { localized, t } from "../../../i18n";
import { Icon } from "../../../ui/Icon";
import { linkTo } from "../../shared/link";
import { Section } from "../../shared/staff/Section";
import type { Go, Page, PageProps } from "../../shared/staff/views";
import { Health } from "./Health";
import { NAME_AT_FIRST_START } from "./NameStep";
import { type Concern, concernsOf, isOpen, isStarting, readyRecipients, type SiteState } from "./state";
import { useKnown } from "./watch";

function Row({ page, go, children }: { page?: Page; go: Go; children: ComponentChildren }) {
  return (
    <li>
      <div class="grow sentence">{children}</div>
      {page && (
        <button type="button" class="quiet" onClick={() => go({ page })}>
          {t("setup.goTo", { page: t(`nav.${page}`) })}
        </button>
      )}
    </li>
  );
}

function Verdict({ concerns, isOpen, address, go }: { concerns: Concern[]; isOpen: boolean; address: string; go: Go }) {
  const count = concerns.length;
  const isBad = !isOpen || concerns.some(({ isFailing }) => isFailing);
  const tone = count === 0 ? "well" : isBad ? "failing" : "worrying";
  return (
    <section class={`verdict ${tone}`}>
      <Icon of={count === 0 ? CircleCheck : CircleAlert} />
      <div class="stack tight">
        <h2>{count === 0 ? t("overview.well") : t("overview.concerns", { count })}</h2>
        <ul class="rows">
          {concerns.map(({ text, page }) => (
            <Row key={text} page={page} go={go}>
              {text}
            </Row>
          ))}
        </ul>
        {isOpen && (
          <p class="hint">
            {t(count === 0 ? "setup.open" : "overview.address")}{" "}
            <a href={address} target="_blank" rel="noreferrer" dir="ltr">
              {address}
            </a>
          </p>
        )}
      </div>
    </section>
  );
}

function adviceFor(site: Site, state: SiteState) {
  const all = [
    { name: "name", page: "site", applies: site.name === NAME_AT_FIRST_START },
    { name: "second", page: "users", applies: readyRecipients(state).length === 1 },
    { name: "profile", page: "security", applies: site.profile !== "modern" },
    { name: "privacy", page: "site", applies: localized(site.privacy) === "" },
    { name: "verified", page: "security", applies: site.signed_list === undefined },
  ] as const;
  return all.filter(({ applies }) => applies);
}

interface Props extends PageProps {
  state: SiteState;
  /** False if the last check failed. The page then makes no claim about the site. */
  isCurrent: boolean;
}

export function Overview({ session, site, go, state, isCurrent }: Props) {
  const [{ proxy = "untested" }] = useKnown(session);
  const advice = adviceFor(site, state);
  const address = linkTo("./", { pin: session.rememberedPin });
  return (
    <>
      {isCurrent && <Verdict concerns={concernsOf(state, proxy)} isOpen={isOpen(state)} address={address} go={go} />}
      {isStarting(state) && (
        <div class="actions">
          <button type="button" class="primary" onClick={() => go({ page: "setup" })}>
            {t("setup.resume")}
          </button>
        </div>
      )}
      {advice.length > 0 && (
        <Section title={t("overview.advice")}>
          <ul class="rows">
            {advice.map(({ name, page }) => (
              <Row key={name} page={page} go={go}>
                <strong>{t(`setup.${name}`)}</strong>
                <p class="hint">{t(`setup.${name}Hint`)}</p>
              </Row>
            ))}
          </ul>
        </Section>
      )}
      <Health session={session} parts={state.health} />
    </>
  );
}
