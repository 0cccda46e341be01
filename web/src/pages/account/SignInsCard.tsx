import type { StaffSession } from "../../client/staff/session";
import { t } from "../../i18n";
import { formatTime } from "../../i18n/format";
import { Await, Badge } from "../../ui/feedback";
import { useLoad } from "../../ui/hooks";
import { Card } from "../../ui/layout";
import { TaskButton } from "../../ui/TaskButton";

export function SignInsCard({ session }: { session: StaffSession }) {
  const loaded = useLoad(() => session.request("GET /me/sign-ins", {}));
  const end = (id: string) => session.request("DELETE /me/sign-ins/{id}", { id }).then(loaded.reload);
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
                  <TaskButton work={() => end(id)}>{t("signIns.end")}</TaskButton>
                )}
              </li>
            ))}
          </ul>
        )}
      </Await>
    </Card>
  );
}
