import { lookUp, t } from "../../../i18n";
import { formatDay, formatList } from "../../../i18n/format";

/** Words what an event is about, where the server recorded its own terms rather than a name. */
export function wordSubject(action: string, subject: string): string {
  const terms = subject.split(", ");
  switch (action) {
    case "status_changed":
      return lookUp(`status.${subject}`) ?? subject;
    case "expiry_postponed":
    case "access_extended":
      return formatDay(subject) || subject;
    case "security_changed":
      return terms
        .map((term) => (term === "TOTP" ? t("event.subject.totp") : (lookUp(`security.${term}`) ?? term)))
        .join(", ");
    case "onion_changed":
      return subject === "–"
        ? t("event.subject.nobody")
        : formatList(terms.map((role) => lookUp(`onion.${role}`) ?? role));
    default:
      return subject;
  }
}
