import type { Attempt } from "../../api/attempt";
import type { StaffSession } from "../../client/staff/session";
import { t } from "../../i18n";
import { formatTime } from "../../i18n/format";
import { Await, Badge } from "../../ui/feedback";
import { useLoad } from "../../ui/hooks";
import { TaskButton } from "../../ui/TaskButton";
import { Section } from "../shared/staff/Section";

export function SignInsSection({ session }: { session: StaffSession }) {
  const loaded = useLoad(() => session.request("GET /me/sign-ins", {}));
  const end = (id: string, attempt: Attempt) =>
    session.request("DELETE /me/sign-ins/{id}", { id }, attempt).then(loaded.reload);
  return (
    <Section title={t("signIns.title")} lead={t("signIns.lead")}>
      <Await loaded={loaded}>
        {({ sign_ins }) => (
          <ul class="rows">
            {sign_ins.map(({ id, created_at, current }) => (
              <li key={id}>
                <span class="grow">{t("signIns.since", { time: formatTime(created_at) })}</span>
                {current ? (
                  <Badge>{t("signIns.current")}</Badge>
                ) : (
                  <TaskButton work={(attempt) => end(id, attempt)}>{t("signIns.end")}</TaskButton>
                )}
              </li>
            ))}
          </ul>
        )}
      </Await>
    </Section>
  );
}
