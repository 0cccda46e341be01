import { useState } from "preact/hooks";
import { t } from "../../../i18n";
import { Badge, Empty, Notice } from "../../../ui/feedback";
import { TaskButton } from "../../../ui/TaskButton";
import { linkTo } from "../../shared/link";
import { DefaultPassword } from "../DefaultPassword";
import { stateOf } from "../directory";
import { Unsaved } from "../people/Unsaved";
import { UserDialog, userDraft } from "../UserDialog";
import type { StepProps } from "./Guide";

export function PeopleStep({ session, state, reload, complete }: StepProps) {
  const [adding, setAdding] = useState(false);
  const recipients = state.users.filter(({ role, disabled }) => role === "recipient" && !disabled);
  const isAwaited = recipients.some((user) => stateOf(user) === "waiting");
  return (
    <>
      {!adding && (
        <Unsaved draft={userDraft()} label={t("users.add")} stored={state.users} onContinue={() => setAdding(true)} />
      )}
      {recipients.length === 0 && <Empty title={t("setup.nobody")} />}
      <ul class="rows ruled" aria-live="polite">
        {recipients.map((user) => (
          <li key={user.id}>
            <div class="grow">
              <strong>
                <bdi>{user.name}</bdi>
              </strong>
              <p class="hint">{t("setup.username", { username: user.username })}</p>
            </div>
            <Badge tone={stateOf(user) === "active" ? "success" : "info"}>
              {t(stateOf(user) === "active" ? "setup.signedIn" : "setup.notSignedIn")}
            </Badge>
          </li>
        ))}
      </ul>
      {recipients.length === 1 && <Notice>{t("setup.addSecond")}</Notice>}
      <div class="actions">
        <button type="button" class={recipients.length < 2 ? "primary" : undefined} onClick={() => setAdding(true)}>
          {t("setup.recipient")}
        </button>
      </div>
      {isAwaited && (
        <div class="stack tight">
          <h3>{t("setup.invite")}</h3>
          <p>{t("setup.inviteHint")}</p>
          <code class="secret" dir="ltr">
            {linkTo("staff", { pin: session.rememberedPin })}
          </code>
          <DefaultPassword session={session} />
        </div>
      )}
      <div class="actions">
        <TaskButton class={recipients.length < 2 ? undefined : "primary"} work={complete}>
          {t("common.continue")}
        </TaskButton>
      </div>
      {adding && (
        <UserDialog
          session={session}
          user={undefined}
          channels={state.channels}
          onChanged={reload}
          onClose={() => setAdding(false)}
        />
      )}
    </>
  );
}
