import type { Site } from "../../api/types";
import { t } from "../../i18n";
import { linkPin } from "../shared/link";

export const needsTor = (site: Site) => Boolean(site.onion_only && !site.over_tor);

/** How to stay safe. The onion address is no link: an ordinary browser would ask the network's name server for it. */
export function Advice({ site }: { site: Site }) {
  const pin = linkPin();
  return (
    <section class="advice stack tight">
      <h2>{t(needsTor(site) ? "tor.required" : "advice.title")}</h2>
      <ul class="points">
        <li>{t("advice.device")}</li>
        <li>{t("advice.details")}</li>
        {!site.over_tor && (
          <li>
            {t("tor.visible")} {site.onion_address && t(needsTor(site) ? "tor.open" : "tor.offer")}
            {site.onion_address && (
              <code dir="ltr" translate={false}>{`http://${site.onion_address}/${pin ? `#key=${pin}` : ""}`}</code>
            )}
          </li>
        )}
        <li>
          {t("exit.hint")} <span class="with-keyboard">{t("exit.keys")}</span>
        </li>
      </ul>
    </section>
  );
}
