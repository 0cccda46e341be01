import { useState } from "preact/hooks";
import { t } from "../i18n";
import { Notice, Progress } from "../ui/feedback";
import { Form, Submit, TextField } from "../ui/fields";
import { useTask } from "../ui/hooks";
import { IDLE_MINUTES } from "../ui/idle";
import { Card, Title } from "../ui/layout";
import type { LockReason } from "../ui/lock";
import { type StaffSession, signIn } from "./session";

interface Props {
  lockedBecause: LockReason | undefined;
  onSignedIn(session: StaffSession): Promise<void>;
}

export function SignIn({ lockedBecause, onSignedIn }: Props) {
  const [username, setUsername] = useState("");
  const [password, setPassword] = useState("");
  const [done, setDone] = useState(0);
  const task = useTask();
  return (
    <>
      <Title>{t("signIn.title")}</Title>
      {lockedBecause && <Notice>{t(`signIn.locked.${lockedBecause}`, { minutes: IDLE_MINUTES })}</Notice>}
      <Card>
        <Form
          task={task}
          onSubmit={async () => onSignedIn(await signIn(username, password, setDone))}
          actions={<Submit task={task}>{t("signIn.action")}</Submit>}
        >
          <TextField
            label={t("signIn.username")}
            value={username}
            onChange={setUsername}
            input={{ required: true, autocomplete: "username" }}
          />
          <TextField
            label={t("signIn.password")}
            value={password}
            onChange={setPassword}
            input={{ required: true, type: "password", autocomplete: "current-password" }}
          />
          {task.busy && <Progress label={t("signIn.working")} done={done} />}
        </Form>
      </Card>
      <p class="hint">{t("signIn.forgot")}</p>
    </>
  );
}
