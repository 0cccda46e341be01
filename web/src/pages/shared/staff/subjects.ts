import { lookUp, t } from "../../../i18n";
import { formatDay } from "../../../i18n/format";

/** Words what an event is about, where the server recorded its own terms rather than a name. */
export function wordSubject(action: string, subject: string): string {
  switch (action) {
    case "status_changed":
      return lookUp(`status.${subject}`) ?? subject;
    case "expiry_postponed":
    case "access_extended":
      return formatDay(subject) || subject;
    default:
      return subject;
  }
}

/** Names a field of the API as the channel's form does. */
export const nameOfChannelField = (field: string) => lookUp(`channels.${field.replace(/_id(s?)$/, "$1")}`) ?? field;

/** Words the role or the fields that an event's detail lists. Other details are names, which its message has a place for. */
export function wordChanges(action: string, detail: string): string | undefined {
  switch (action) {
    case "user_created":
    case "user_role_changed":
      return lookUp(`role.${detail}`);
    case "user_changed":
      return detail === "mail" ? t("mail.address") : detail;
    case "channel_changed":
      return detail.split(", ").map(nameOfChannelField).join("; ");
    default:
      return undefined;
  }
}
