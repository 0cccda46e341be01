import type { Session } from "../api/session";
import type { Schemas } from "../api/types";
import { t } from "../i18n";
import { formatDate, formatSize } from "../i18n/format";
import { Await, Badge } from "../ui/feedback";
import { useLoad } from "../ui/hooks";
import { Card } from "../ui/layout";

const PARTS = ["disk", "mail", "certificate", "onion"] as const;
const TONES = { ok: "success", warning: "warning", failing: "danger" } as const;

function describe({ part, detail, expires_at, free_bytes = 0 }: Schemas["PartHealth"]): string {
  const free = part === "disk" && t("health.free", { size: formatSize(free_bytes) });
  const expiry = expires_at && t("health.validUntil", { date: formatDate(expires_at) });
  return [detail, free, expiry].filter(Boolean).join(" · ");
}

function Part({ name, reports }: { name: (typeof PARTS)[number]; reports: Schemas["PartHealth"][] }) {
  const worst = (["failing", "warning", "ok"] as const).find((state) =>
    reports.some((report) => report.state === state),
  );
  return (
    <li>
      <div class="grow">
        <strong>{t(`health.${name}`)}</strong>
        {!worst && <p class="hint">{t(`health.${name}Off`)}</p>}
        {reports.map(describe).map((line) => (
          <p key={line} class="hint written">
            {line}
          </p>
        ))}
      </div>
      <Badge tone={worst && TONES[worst]}>{t(`health.state.${worst ?? "off"}`)}</Badge>
    </li>
  );
}

export function Health({ session }: { session: Session }) {
  const loaded = useLoad(() => session.request("GET /admin/health", {}));
  return (
    <Card title={t("health.title")}>
      <Await loaded={loaded}>
        {({ parts }) => (
          <ul class="rows">
            {PARTS.map((name) => (
              <Part key={name} name={name} reports={parts.filter(({ part }) => part === name)} />
            ))}
          </ul>
        )}
      </Await>
    </Card>
  );
}
