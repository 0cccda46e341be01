import { t } from "../i18n";
import { formatTime } from "../i18n/format";
import type { StaffSession } from "../staff/session";
import { Await, Badge, ErrorNotice } from "../ui/feedback";
import { useLoad, useTask } from "../ui/hooks";
import { Card } from "../ui/layout";

export function SignInsCard({ session }: { session: StaffSession }) {
  const loaded = useLoad(() => session.request("GET /me/sign-ins", {}));
  const task = useTask();
  const end = (id: string) => task.run(() => session.request("DELETE /me/sign-ins/{id}", { id }).then(loaded.reload));
  return (
    <Card title={t("signIns.title")}>
      <p>{t("signIns.lead")}</p>
      <Await loaded={loaded}>
        {({ sign_ins }) => (
          <ul class="rows">
            {sign_ins.map(({ id, created_at, current }) => (
              <li key={id}>
                <span class="grow">{t("signIns.since", { time: formatTime(created_at) })}</span>
                {current ? (
                  <Badge>{t("signIns.current")}</Badge>
                ) : (
                  <button type="button" onClick={() => end(id)}>
                    {t("signIns.end")}
                  </button>
                )}
              </li>
            ))}
          </ul>
        )}
      </Await>
      <ErrorNotice error={task.error} />
    </Card>
  );
}
