import { useState } from "preact/hooks";
import type { Options } from "../../api/request";
import type { Schemas } from "../../api/types";
import { t } from "../../i18n";
import { Await, ErrorNotice, Progress } from "../../ui/feedback";
import { useLoad, useTask } from "../../ui/hooks";
import { Card, Title } from "../../ui/layout";
import { CSVDialog } from "../shared/staff/CSVDialog";
import { actorOf, describeEvent, Events } from "../shared/staff/Events";
import type { PageProps } from "../shared/staff/views";

type Log = Schemas["Events"];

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
      <div class="heading">
        <Title>{t("nav.audit")}</Title>
        <button type="button" onClick={() => setExporting(true)}>
          {t("common.exportCSV")}
        </button>
      </div>
      <p class="lead">{t("audit.lead")}</p>
      {task.busy && <Progress label={t("common.loading")} />}
      <ErrorNotice error={task.error} />
      <Await loaded={{ ...first, value: extended ?? first.value }}>
        {(log) => (
          <Card>
            <Events events={log.events} withReport />
            {log.next && (
              <button type="button" onClick={() => task.run(() => withOlder(log).then(setExtended))}>
                {t("common.showMore")}
              </button>
            )}
          </Card>
        )}
      </Await>
      {exporting && <CSVDialog fileName="audit-log.csv" rows={wholeTable} onClose={() => setExporting(false)} />}
    </>
  );
}
