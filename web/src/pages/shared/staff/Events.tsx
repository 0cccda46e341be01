import type { Schemas } from "../../../api/types";
import { lookUp, t } from "../../../i18n";
import { formatZonedTime } from "../../../i18n/format";
import { wordSubject } from "./subjects";

type Event = Schemas["Event"];

export const actorOf = (event: Event) => event.actor ?? t("audit.server");

export function describeEvent({ action, subject = "" }: Event): string {
  const worded = wordSubject(action, subject);
  return lookUp(`event.${action}`, { subject: worded }) ?? `${action} ${subject}`;
}

export function Events({ events, withReport }: { events: Event[]; withReport?: boolean }) {
  return (
    <ol class="rows events">
      {events.map((event) => (
        <li key={event.id}>
          <span class="grow">
            {withReport && event.report_number && (
              <strong>{t("report.number", { number: String(event.report_number) })} · </strong>
            )}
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
