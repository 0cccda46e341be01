import { useLayoutEffect, useState } from "preact/hooks";
import type { Attempt } from "../../api/attempt";
import { StaffSession } from "../../client/staff/session";
import { type CodeNeeded, signIn } from "../../client/staff/signin";
import { t } from "../../i18n";
import { Notice, Progress } from "../../ui/feedback";
import { Form, Submit, TextField } from "../../ui/fields";
import { IDLE_MINUTES, watchIdle } from "../../ui/idle";
import { Card, Title } from "../../ui/layout";
import { useTask } from "../../ui/task";
import { linkPin } from "../shared/link";
import type { LockReason } from "../shared/lock";
import { CodeField, codeIn } from "./CodeField";

interface Props {
  lockedBecause: LockReason | undefined;
  onSignedIn(session: StaffSession): Promise<void>;
}

function SecondStep({
  waiting,
  onSignedIn,
  onGivenUp,
}: Pick<Props, "onSignedIn"> & { waiting: CodeNeeded; onGivenUp(): void }) {
  const [typed, setTyped] = useState("");
  const task = useTask();
  function giveUp(): void {
    task.cancel();
    waiting.cancel();
    onGivenUp();
  }
  useLayoutEffect(() => watchIdle(giveUp));
  const actions = (
    <>
      <Submit task={task}>{t("signIn.action")}</Submit>
      <button type="button" onClick={giveUp}>
        {t("common.cancel")}
      </button>
    </>
  );
  return (
    <>
      <Title>{t("totp.title")}</Title>
      <Card>
        <Form
          task={task}
          onSubmit={(attempt) => waiting.finish(codeIn(typed), attempt).then(onSignedIn)}
          actions={actions}
        >
          <CodeField value={typed} onChange={setTyped} />
        </Form>
      </Card>
      <p class="hint">{t("totp.lost")}</p>
    </>
  );
}

export function SignIn({ lockedBecause, onSignedIn }: Props) {
  const [username, setUsername] = useState("");
  const [secret, setSecret] = useState("");
  const [byRecovery, setByRecovery] = useState(false);
  const [waiting, setWaiting] = useState<CodeNeeded>();
  const [done, setDone] = useState(0);
  const task = useTask();

  async function submit(attempt: Attempt) {
    const outcome = await signIn({ username, secret, byRecovery }, linkPin, setDone, attempt);
    if (outcome instanceof StaffSession) return onSignedIn(outcome);
    setSecret("");
    setWaiting(outcome);
  }

  function switchWay(): void {
    setSecret("");
    setByRecovery(!byRecovery);
  }

  if (waiting) return <SecondStep waiting={waiting} onSignedIn={onSignedIn} onGivenUp={() => setWaiting(undefined)} />;
  return (
    <>
      <Title>{t("signIn.title")}</Title>
      {lockedBecause && <Notice>{t(`signIn.locked.${lockedBecause}`, { count: IDLE_MINUTES })}</Notice>}
      <Card>
        <Form task={task} onSubmit={submit} actions={<Submit task={task}>{t("signIn.action")}</Submit>}>
          <TextField
            label={t("signIn.username")}
            value={username}
            onChange={setUsername}
            input={{ required: true, autocomplete: "username" }}
          />
          <TextField
            key={String(byRecovery)}
            label={t(byRecovery ? "recovery.title" : "signIn.password")}
            hint={byRecovery ? t("recovery.signInHint") : undefined}
            faults={["wrong_password", "wrong_recovery_key", "recovery_key_format", "stray_character"]}
            value={secret}
            onChange={setSecret}
            input={
              byRecovery
                ? { required: true, dir: "ltr" }
                : { required: true, type: "password", autocomplete: "current-password" }
            }
          />
          {task.busy && <Progress label={t("signIn.working")} done={done} />}
        </Form>
      </Card>
      <div class="stack tight">
        <p class="hint">{t("signIn.forgot")}</p>
        <div class="actions">
          <button type="button" onClick={switchWay}>
            {t(byRecovery ? "signIn.usePassword" : "signIn.useRecovery")}
          </button>
        </div>
      </div>
    </>
  );
}
