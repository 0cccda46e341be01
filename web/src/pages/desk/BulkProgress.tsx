import { useState } from "preact/hooks";
import { errorText, t } from "../../i18n";
import { formatList } from "../../i18n/format";
import { Notice, Progress } from "../../ui/feedback";
import { useRedraw } from "../../ui/hooks";
import { Bulk } from "./bulk";
import { reportNumber } from "./number";

export interface Numbered {
  id: string;
  number?: number;
}

/** Holds a change to the reports that were given first, whatever becomes of the list that they came from. */
export function useBulk<R extends Numbered>(reports: R[]): Bulk<R> {
  const redraw = useRedraw();
  return useState(() => new Bulk(reports, redraw))[0];
}

interface Props {
  bulk: Bulk<Numbered>;
  what: "grant" | "handOver" | "revoke" | "encrypt";
}

/** Says how far a change to several reports has come, and what a stop has left behind. */
export function BulkProgress({ bulk: { reports, done, unsure, failures, isRunning, hasBegun }, what }: Props) {
  if (reports.length === 1) return null;
  const soFar = t(`bulk.${what}`, { count: done.size, total: reports.length });
  if (isRunning)
    return <Progress label={soFar} spoken={t("common.working")} done={(done.size + failures.size) / reports.length} />;
  if (!hasBegun && failures.size === 0) return null;
  const unknown = unsure.size > 0 ? t("bulk.unsure", { reports: formatList([...unsure].map(reportNumber)) }) : "";
  return (
    <>
      <Notice>{`${soFar} ${unknown}`.trim()}</Notice>
      {[...failures].map(([report, error]) => (
        <p key={report.id} class="field-error">
          {reportNumber(report)}: {errorText(error)}
        </p>
      ))}
    </>
  );
}
