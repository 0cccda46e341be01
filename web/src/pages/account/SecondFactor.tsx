import { useState } from "preact/hooks";
import type { Attempt } from "../../api/attempt";
import { UNATTENDED } from "../../api/request";
import type { Schemas } from "../../api/types";
import { ifUnanswered } from "../../client/staff/credentials";
import type { StaffSession } from "../../client/staff/session";
import { fromBase64 } from "../../crypto/format";
import { t } from "../../i18n";
import { FormDialog } from "../../ui/dialog";
import { Await } from "../../ui/feedback";
import { Form, Submit } from "../../ui/fields";
import { useLoad, useOwned } from "../../ui/hooks";
import { Card, Title } from "../../ui/layout";
import { useTask } from "../../ui/task";
import { Code } from "../shared/staff/Code";
import { Section } from "../shared/staff/Section";
import { CodeField, codeIn } from "./CodeField";
import { type AccountProps, PasswordButton } from "./PasswordButton";
import { Status } from "./Status";

function Secret({ secret, qr_code }: Schemas["TOTPSetup"]) {
  const picture = useOwned(
    () => URL.createObjectURL(new Blob([fromBase64(qr_code)], { type: "image/png" })),
    (url) => URL.revokeObjectURL(url),
  );
  return (
    <>
      <p>{t("totp.scan")}</p>
      <img class="qr-code" src={picture} alt={t("totp.qrCode")} />
      <Code>{secret}</Code>
    </>
  );
}

/** Returns the fields that set up a second factor, and the work that switches it on. */
function useSetup(session: StaffSession) {
  // The secret counts for nothing until a code has confirmed it.
  const loaded = useLoad(() => session.request("POST /me/totp", { body: session.proof }, UNATTENDED));
  const [typed, setTyped] = useState("");

  async function confirm(attempt: Attempt) {
    await session
      .request("PUT /me/totp", { body: { totp_code: codeIn(typed) } }, attempt)
      .catch(ifUnanswered(attempt, "totp_unconfirmed"));
    await session.refresh();
  }

  const fields = (
    <Await loaded={loaded}>
      {(setup) => (
        <>
          <Secret {...setup} />
          <CodeField value={typed} onChange={setTyped} />
        </>
      )}
    </Await>
  );
  return { fields, confirm, isReady: loaded.value !== undefined };
}

export function RequiredSecondFactor({ session, onDone }: { session: StaffSession; onDone(): void }) {
  const { fields, confirm, isReady } = useSetup(session);
  const task = useTask();
  const submit = (
    <Submit task={task} disabled={!isReady}>
      {t("totp.confirm")}
    </Submit>
  );
  return (
    <>
      <Title>{t("totp.setUp")}</Title>
      <p class="lead">{t("totp.required")}</p>
      <Card>
        <Form task={task} onSubmit={(attempt) => confirm(attempt).then(onDone)} actions={submit}>
          {fields}
        </Form>
      </Card>
    </>
  );
}

function SetupDialog({ session, reload, onClose }: AccountProps & { onClose(): void }) {
  const { fields, confirm, isReady } = useSetup(session);
  return (
    <FormDialog
      title={t("totp.setUp")}
      action={t("totp.confirm")}
      disabled={!isReady}
      onSubmit={(attempt) => confirm(attempt).then(reload)}
      reload={reload}
      onClose={onClose}
    >
      {fields}
    </FormDialog>
  );
}

export function SecondFactorSection(props: AccountProps) {
  const { session, me, reload } = props;
  const [settingUp, setSettingUp] = useState(false);
  const has = Boolean(me.user.has_totp);

  async function remove(attempt: Attempt) {
    await session.request("POST /me/totp/removal", { body: session.proof }, attempt);
    await reload();
  }

  return (
    <Section title={t("totp.title")} lead={t("totp.lead")}>
      <Status on={has} />
      <div class="actions">
        <PasswordButton
          {...props}
          label={t(has ? "totp.remove" : "totp.setUp")}
          hint={t(has ? (me.totp_required ? "totp.removeRequiredHint" : "totp.removeHint") : "totp.setUpHint")}
          onConfirmed={async (attempt) => (has ? remove(attempt) : setSettingUp(true))}
        />
      </div>
      {settingUp && <SetupDialog {...props} onClose={() => setSettingUp(false)} />}
    </Section>
  );
}
