import type { Site } from "../api/types";
import { t } from "../i18n";
import { linkPin } from "../trust/link";

export const needsTor = (site: Site) => Boolean(site.onion_only && !site.over_tor);

/** The address is no link: an ordinary browser would ask the network's name server for it. */
export function TorNotice({ site }: { site: Site }) {
  if (site.over_tor) return null;
  const pin = linkPin();
  return (
    <div class="notice tor">
      {needsTor(site) && <strong>{t("tor.required")}</strong>}
      <p>
        {t("tor.visible")} {site.onion_address && t(needsTor(site) ? "tor.open" : "tor.offer")}
      </p>
      {site.onion_address && (
        <code dir="ltr" translate={false}>{`http://${site.onion_address}/${pin ? `#key=${pin}` : ""}`}</code>
      )}
    </div>
  );
}
