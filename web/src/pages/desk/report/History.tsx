import { useEffect, useRef } from "preact/hooks";
import { Await } from "../../../ui/feedback";
import { useLoad } from "../../../ui/hooks";
import type { ReportProps } from "../../shared/report/useReport";
import { Events } from "../../shared/staff/Events";

export function History({ session, report }: ReportProps) {
  const loaded = useLoad(() => session.request("GET /reports/{id}/history", { id: report.stored.id }));
  const first = useRef(report);
  useEffect(() => {
    if (report !== first.current) void loaded.reload();
  }, [report]);
  return <Await loaded={loaded}>{({ events }) => <Events events={events} />}</Await>;
}
