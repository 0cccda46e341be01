import { useState } from "preact/hooks";
import type { Schemas } from "../api/types";
import { saveCSV } from "../export/csv";
import { t } from "../i18n";
import { actorOf, describeEvent, Events } from "../staff/Events";
import type { PageProps } from "../staff/views";
import { Await, ErrorNotice, Progress } from "../ui/feedback";
import { useLoad, useTask } from "../ui/hooks";
import { Card, Title } from "../ui/layout";

type Log = Schemas["Events"];

export function Audit({ session }: PageProps) {
  const page = (cursor: string) => session.request("GET /admin/audit", { query: { cursor } });
  const first = useLoad(() => page(""));
  const [extended, setExtended] = useState<Log>();
  const task = useTask();

  async function withOlder(log: Log): Promise<Log> {
    const { events, next } = await page(log.next);
    return { events: log.events.concat(events), next };
  }

  async function exportAll() {
    let log = await page("");
    while (log.next) log = await withOlder(log);
    const header = (["at", "actor", "action", "number", "description"] as const).map((column) => t(`csv.${column}`));
    saveCSV(
      [
        header,
        ...log.events.map((event) => [
          event.at,
          actorOf(event),
          event.action,
          event.report_number,
          describeEvent(event),
        ]),
      ],
      "audit-log.csv",
    );
  }

  return (
    <>
      <div class="heading">
        <Title>{t("nav.audit")}</Title>
        <button type="button" aria-disabled={task.busy} onClick={() => task.run(exportAll)}>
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
    </>
  );
}
