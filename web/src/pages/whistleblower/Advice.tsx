import type { Site } from "../../api/types";
import { t } from "../../i18n";
import { Disclosure } from "../../ui/layout";
import { linkedChannel, linkTo } from "../shared/link";

export const needsTor = (site: Site) => Boolean(site.onion_only && !site.over_tor);

/**
 * One line on staying safe, which opens to the rest. The onion address is no link: an ordinary browser would ask the
 * network's name server for it.
 */
export function Advice({ site }: { site: Site }) {
  const { hash } = new URL(linkTo("./", { channel: linkedChannel() }));
  return (
    <div class="advice">
      <Disclosure summary={t(needsTor(site) ? "tor.required" : "advice.device")} open={needsTor(site)}>
        <ul class="points">
          {needsTor(site) && <li>{t("advice.device")}</li>}
          <li>{t("advice.details")}</li>
          {!site.over_tor && (
            <li>
              {t("tor.visible")} {site.onion_address && t(needsTor(site) ? "tor.open" : "tor.offer")}
              {site.onion_address && <code dir="ltr" translate={false}>{`http://${site.onion_address}/${hash}`}</code>}
            </li>
          )}
          <li>
            {t("exit.hint")} <span class="with-keyboard">{t("exit.keys")}</span>
          </li>
        </ul>
      </Disclosure>
    </div>
  );
}
