import { useState } from "preact/hooks";
import type { Options } from "../../api/request";
import type { Schemas } from "../../api/types";
import { t } from "../../i18n";
import { formatZonedTime } from "../../i18n/format";
import { Await, ErrorNotice, Progress } from "../../ui/feedback";
import { useLoad } from "../../ui/hooks";
import { useTask } from "../../ui/task";
import { CSVDialog } from "../shared/staff/CSVDialog";
import { actorOf, describeEvent } from "../shared/staff/Events";
import { PageHeading } from "../shared/staff/PageHeading";
import type { PageProps } from "../shared/staff/views";
import { Records } from "./people/Records";

type Log = Schemas["Events"];

function EventRow({ event }: { event: Schemas["Event"] }) {
  return (
    <tr class="event">
      <td>
        <time dateTime={event.at}>{formatZonedTime(event.at)}</time>
      </td>
      <td>
        <bdi>{actorOf(event)}</bdi>
      </td>
      <td>
        {event.report_number && <strong>{t("report.number", { number: String(event.report_number) })} · </strong>}
        <bdi>{describeEvent(event)}</bdi>
      </td>
    </tr>
  );
}

export function Audit({ session }: PageProps) {
  const page = (cursor: string, options?: Options) =>
    session.request("GET /admin/audit", { query: { cursor } }, options);
  const first = useLoad(() => page(""));
  const [extended, setExtended] = useState<Log>();
  const [exporting, setExporting] = useState(false);
  const task = useTask();

  async function withOlder(log: Log, options?: Options): Promise<Log> {
    const { events, next } = await page(log.next, options);
    return { events: log.events.concat(events), next };
  }

  async function wholeTable(signal: AbortSignal) {
    let log = await page("", { signal });
    while (log.next) log = await withOlder(log, { signal });
    return [
      (["at", "actor", "action", "number", "description"] as const).map((column) => t(`csv.${column}`)),
      ...log.events.map((event) => [event.at, actorOf(event), event.action, event.report_number, describeEvent(event)]),
    ];
  }

  return (
    <>
      <PageHeading title={t("nav.audit")} lead={t("audit.lead")}>
        <button type="button" onClick={() => setExporting(true)}>
          {t("common.exportCSV")}
        </button>
      </PageHeading>
      <Await loaded={{ ...first, value: extended ?? first.value }}>
        {(log) => (
          <>
            <Records label={t("nav.audit")} columns={[t("csv.at"), t("csv.actor"), t("audit.what")]}>
              {log.events.map((event) => (
                <EventRow key={event.id} event={event} />
              ))}
            </Records>
            {task.busy && <Progress label={t("common.loading")} />}
            <ErrorNotice error={task.error} />
            {log.next && (
              <div class="actions">
                <button type="button" onClick={() => task.run(() => withOlder(log).then(setExtended))}>
                  {t("common.showMore")}
                </button>
              </div>
            )}
          </>
        )}
      </Await>
      {exporting && <CSVDialog fileName="audit-log.csv" rows={wholeTable} onClose={() => setExporting(false)} />}
    </>
  );
}
