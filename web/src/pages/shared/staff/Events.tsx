import "../../../ui/styles/people.css";
import type { Schemas } from "../../../api/types";
import { lookUp, t } from "../../../i18n";
import { formatZonedTime } from "../../../i18n/format";
import { describeSettingsEvent } from "./settingsEvents";
import { wordChanges, wordSubject } from "./subjects";

type Event = Schemas["Event"];

export const actorOf = (event: Event) => event.actor ?? t("audit.server");

export function describeEvent({ action, subject = "", detail = "" }: Event): string {
  const what =
    describeSettingsEvent(action, subject) ??
    lookUp(`event.${action}`, { subject: wordSubject(action, subject), detail }) ??
    `${action} ${subject} ${detail}`.trim();
  const changes = wordChanges(action, detail);
  return changes ? t("event.withChanges", { what, changes }) : what;
}

/** Lists the history of one report. */
export function Events({ events }: { events: Event[] }) {
  return (
    <ol class="rows events">
      {events.map((event) => (
        <li key={event.id}>
          <span class="grow">
            <bdi>{describeEvent(event)}</bdi>
          </span>
          <span class="hint">
            <bdi>{actorOf(event)}</bdi> · {formatZonedTime(event.at)}
          </span>
        </li>
      ))}
    </ol>
  );
}
