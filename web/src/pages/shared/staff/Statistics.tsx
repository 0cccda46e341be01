import "../../../ui/styles/people.css";
import { serverTime } from "../../../api/site";
import type { Schemas } from "../../../api/types";
import { language, localized, t } from "../../../i18n";
import { Await, Empty } from "../../../ui/feedback";
import { useLoad } from "../../../ui/hooks";
import { PageHeading } from "./PageHeading";
import { Section } from "./Section";
import { loadStatuses } from "./statuses";
import type { PageProps } from "./views";

const MIN_MONTHS = 12;
const MAX_MONTHS = 60;

interface Bar {
  label: string;
  count: number;
}

/** A table drawn as a chart, so that it needs no SVG and a screen reader gets the numbers. */
function Chart({ bars, upright }: { bars: Bar[]; upright?: boolean }) {
  const most = Math.max(1, ...bars.map(({ count }) => count));
  return (
    <table class={upright ? "chart upright" : "chart"}>
      <tbody>
        {bars.map(({ label, count }, index) => (
          <tr key={index}>
            <th scope="row">{label}</th>
            <td>
              <span class="bar" style={{ "--share": count / most }} />
              {count.toLocaleString(language)}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function monthBars(byMonth: Record<string, number>): Bar[] {
  const format = new Intl.DateTimeFormat(language, { month: "short", year: "numeric", timeZone: "UTC" });
  const now = new Date(serverTime());
  const bars = Array.from({ length: MAX_MONTHS }, (_, index) => {
    const month = new Date(Date.UTC(now.getUTCFullYear(), now.getUTCMonth() + 1 + index - MAX_MONTHS));
    return { label: format.format(month), count: byMonth[month.toISOString().slice(0, 7)] ?? 0 };
  });
  const first = bars.findIndex(({ count }, index) => count > 0 || index === MAX_MONTHS - MIN_MONTHS);
  return bars.slice(first);
}

function Durations({
  title,
  durations: { count, median_days, buckets },
}: {
  title: string;
  durations: Schemas["Durations"];
}) {
  const bars = buckets.map(({ up_to_days, count }) => ({
    label: up_to_days ? t("statistics.within", { count: up_to_days }) : t("statistics.longer"),
    count,
  }));
  return (
    <Section title={title} lead={count > 0 && t("statistics.median", { count: Math.round(median_days * 10) / 10 })}>
      {count > 0 ? <Chart bars={bars} /> : <p class="hint">{t("statistics.notYet")}</p>}
    </Section>
  );
}

export function Statistics({ session }: PageProps) {
  const loaded = useLoad(() => Promise.all([session.request("GET /statistics", {}), loadStatuses(session)]));
  const count = loaded.value?.[0].reports ?? 0;
  const lead = count > 0 && t(session.user.role === "admin" ? "statistics.site" : "statistics.own", { count });
  return (
    <>
      <PageHeading title={t("nav.statistics")} lead={lead} />
      <Await loaded={loaded}>
        {([statistics, statuses]) =>
          statistics.reports === 0 ? (
            <Empty title={t("inbox.empty")} />
          ) : (
            <>
              <Section title={t("statistics.byMonth")}>
                <Chart upright bars={monthBars(statistics.by_month)} />
              </Section>
              <Section title={t("statistics.byChannel")}>
                <Chart bars={statistics.by_channel.map(({ name, count }) => ({ label: localized(name), count }))} />
              </Section>
              <Section title={t("statistics.byStatus")}>
                <Chart bars={statuses.map(({ id, label }) => ({ label, count: statistics.by_status[id] ?? 0 }))} />
              </Section>
              <Durations title={t("statistics.toAcknowledge")} durations={statistics.time_to_acknowledge} />
              <Durations title={t("statistics.toClose")} durations={statistics.time_to_close} />
            </>
          )
        }
      </Await>
    </>
  );
}
