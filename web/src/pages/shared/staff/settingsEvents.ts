// Words the audit log's entries on the site's settings, whose subjects are the server's own terms.

import { lookUp, t } from "../../../i18n";
import { formatList } from "../../../i18n/format";
import { nameOfLanguage } from "./TextLanguage";

/** A term is a field's name, or a language after "on:" or "off:". */
function wordSiteTerm(term: string): string {
  const [state, tag] = term.split(":");
  if (tag && (state === "on" || state === "off"))
    return t(`event.subject.language_${state}`, { language: nameOfLanguage(tag) });
  return lookUp(`site.${term}`) ?? term;
}

function wordSecurityTerm(term: string): string {
  if (term === "TOTP") return t("event.subject.totp");
  if (term === "no TOTP") return t("event.subject.noTOTP");
  return lookUp(`security.${term}`) ?? term;
}

/** Returns undefined for an entry on anything else. An earlier release's entries have no subject. */
export function describeSettingsEvent(action: string, subject: string): string | undefined {
  const terms = subject.split(", ");
  const naming = (what: string, changes: string) => (subject ? t("event.withChanges", { what, changes }) : what);
  switch (action) {
    case "site_changed":
      return naming(t("event.site_changed"), terms.map(wordSiteTerm).join(", "));
    case "statuses_changed":
      return naming(t("event.statuses_changed"), subject);
    case "security_changed":
      return t("event.security_changed", { subject: terms.map(wordSecurityTerm).join(", ") });
    case "onion_changed": {
      const roles = formatList(terms.map((role) => lookUp(`onion.${role}`) ?? role));
      return t("event.onion_changed", { subject: subject === "–" ? t("event.subject.nobody") : roles });
    }
    default:
      return undefined;
  }
}
