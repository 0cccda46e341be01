import { useEffect, useState } from "preact/hooks";
import type { Attempt } from "../../../api/attempt";
import type { Schemas } from "../../../api/types";
import type { Session } from "../../../client/session";
import { t } from "../../../i18n";
import { formatDuration } from "../../../i18n/format";
import { Await, Badge, ErrorNotice, Notice, Progress } from "../../../ui/feedback";
import { useLoad } from "../../../ui/hooks";
import { useTask } from "../../../ui/task";
import { Section } from "../../shared/staff/Section";

const POLL_EVERY = 1500;

function Problem({ problem: { name, failure, smtp_status, given_up } }: { problem: Schemas["MailProblem"] }) {
  const sentences = [
    t(`mail.failure.${failure}`),
    smtp_status && t("mail.status", { status: smtp_status }),
    given_up && t("mail.givenUp", { count: given_up }),
  ];
  return (
    <li>
      <div class="grow">
        <strong>
          <bdi>{name}</bdi>
        </strong>{" "}
        <Badge tone="warning">{t("mail.notReached")}</Badge>
        <p class="hint">{sentences.filter(Boolean).join(" ")}</p>
      </div>
    </li>
  );
}

export function Mail({ session }: { session: Session }) {
  const loaded = useLoad(() => session.request("GET /admin/mail", {}));
  const task = useTask();
  const [tested, setTested] = useState(false);
  const { value, reload } = loaded;

  useEffect(() => {
    if (!value?.testing) return;
    const timer = setTimeout(reload, POLL_EVERY);
    return () => clearTimeout(timer);
  }, [value, reload]);

  async function test(attempt: Attempt) {
    setTested(false);
    await session.request("POST /admin/mail/test", {}, attempt);
    await reload();
    setTested(true);
  }

  return (
    <Section title={t("mail.title")}>
      <Await loaded={loaded}>
        {({ slot_minutes, address, testing, problems }) => {
          if (!slot_minutes) return <p class="hint">{t("mail.noRelay")}</p>;
          const failed = problems.some(({ user_id }) => user_id === session.userID);
          return (
            <>
              <p>
                {t("mail.lead")} {t("mail.slots", { time: formatDuration(slot_minutes * 60) })}
              </p>
              {problems.length > 0 && (
                <>
                  <ul class="rows">
                    {problems.map((problem) => (
                      <Problem key={problem.user_id} problem={problem} />
                    ))}
                  </ul>
                  <p class="hint">{t("mail.retries")}</p>
                </>
              )}
              {testing && <Progress label={t("mail.testing")} />}
              {tested && !testing && (
                <Notice tone={failed ? "danger" : "success"}>
                  {t(failed ? "mail.testFailed" : "mail.testSent", { address: address ?? "" })}
                </Notice>
              )}
              <ErrorNotice error={task.error} />
              <div class="actions">
                <button type="button" onClick={() => task.run(test)}>
                  {t("mail.test")}
                </button>
              </div>
            </>
          );
        }}
      </Await>
    </Section>
  );
}
