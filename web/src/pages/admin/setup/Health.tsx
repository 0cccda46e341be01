import { serverTime } from "../../../api/site";
import type { Schemas } from "../../../api/types";
import type { StaffSession } from "../../../client/staff/session";
import { lookUp, t } from "../../../i18n";
import { formatDate, formatSize, formatTime } from "../../../i18n/format";
import { Explained } from "../../../ui/Explained";
import { Section } from "../../shared/staff/Section";
import { HealthRow } from "./HealthRow";
import { ProxyHealth } from "./ProxyHealth";

const PARTS = ["disk", "s3", "clock", "mail", "certificate", "onion"] as const;

/** The causes whose detail is another program's error, which cannot be translated. */
const QUOTED = ["certificate_refused", "tor_failed", "s3_unreachable", "s3_refused", "s3_key_unreadable"];

function Line({ part, name, cause, detail = "", expires_at, free_bytes = 0 }: Schemas["PartHealth"]) {
  const free = part === "disk" && t("health.free", { size: formatSize(free_bytes) });
  const time = part === "clock" && t("health.serverTime", { time: formatTime(new Date(serverTime()).toISOString()) });
  const expiry = expires_at && t("health.validUntil", { date: formatDate(expires_at) });
  const why = cause && lookUp(`health.cause.${cause}`);
  const english = cause && (!why || QUOTED.includes(cause)) ? detail.replace(`${name}: `, "") : undefined;
  return (
    <p class="hint written">
      <Explained parts={[[name, free, time, expiry, why].filter(Boolean).join(" · "), english]} />
    </p>
  );
}

function Part({ name, reports }: { name: (typeof PARTS)[number]; reports: Schemas["PartHealth"][] }) {
  const worst = (["failing", "warning", "ok"] as const).find((state) =>
    reports.some((report) => report.state === state),
  );
  // Most servers have no S3, and every server lists its clock.
  if (!worst && (name === "s3" || name === "clock")) return null;
  return (
    <HealthRow title={t(`health.${name}`)} state={worst ?? "off"}>
      {!worst && <p class="hint">{lookUp(`health.${name}Off`)}</p>}
      {reports.map((report) => (
        <Line key={report.name} {...report} />
      ))}
    </HealthRow>
  );
}

export function Health({ session, parts }: { session: StaffSession; parts: Schemas["PartHealth"][] }) {
  return (
    <Section title={t("health.title")}>
      <ul class="rows">
        {PARTS.map((name) => (
          <Part key={name} name={name} reports={parts.filter(({ part }) => part === name)} />
        ))}
        <ProxyHealth session={session} />
      </ul>
    </Section>
  );
}
