import { useState } from "preact/hooks";
import type { Attempt } from "../../api/attempt";
import { ifUnanswered, recoverySalt, stretch } from "../../client/staff/credentials";
import { newRecoveryKey, parseRecoveryKey } from "../../crypto/receipt";
import { Failure } from "../../failure";
import { t } from "../../i18n";
import { FormDialog } from "../../ui/dialog";
import { Progress } from "../../ui/feedback";
import { TextField } from "../../ui/fields";
import { Code } from "../shared/staff/Code";
import { Section } from "../shared/staff/Section";
import { type AccountProps, PasswordButton } from "./PasswordButton";
import { Status } from "./Status";

const takeFocus = (field: HTMLElement | null) => field?.focus();

/** Shows a new recovery key, and stores nothing until it has been typed back from wherever it was written. */
function RecoveryDialog({ session, reload, onClose }: AccountProps & { onClose(): void }) {
  const [recoveryKey] = useState(newRecoveryKey);
  const [shown, setShown] = useState(true);
  const [typed, setTyped] = useState("");
  const [done, setDone] = useState<number>();

  async function save(attempt: Attempt) {
    if (parseRecoveryKey(typed) !== recoveryKey) throw new Failure("recovery_key_differs");
    const recovery_hash = await stretch(session.vault, recoveryKey, recoverySalt(session.credentials.salt), setDone);
    setDone(undefined);
    const enc_private_key = await session.vault.call("lockCopy", recovery_hash);
    await session
      .request("PUT /me/recovery", { body: { ...session.proof, recovery_hash, enc_private_key } }, attempt)
      .catch(ifUnanswered(attempt, "recovery_unconfirmed"));
    await reload();
  }

  return (
    <FormDialog
      title={t("recovery.yours")}
      action={t("recovery.save")}
      onSubmit={save}
      reload={reload}
      onClose={onClose}
    >
      <p>{t(shown ? "recovery.writeDown" : "recovery.typeBack")}</p>
      {shown ? (
        <Code>{recoveryKey}</Code>
      ) : (
        <TextField
          label={t("recovery.title")}
          faults={["recovery_key_differs", "recovery_key_format", "stray_character"]}
          value={typed}
          onChange={setTyped}
          input={{ required: true, dir: "ltr", ref: takeFocus }}
        />
      )}
      <div class="actions">
        <button type="button" onClick={() => setShown(!shown)}>
          {t(shown ? "recovery.written" : "recovery.showAgain")}
        </button>
      </div>
      {done !== undefined && <Progress label={t("common.working")} done={done} />}
    </FormDialog>
  );
}

export function RecoverySection(props: AccountProps) {
  const { session, me, reload } = props;
  const [making, setMaking] = useState(false);
  const has = Boolean(me.has_recovery_key);
  return (
    <Section title={t("recovery.title")} lead={t("recovery.lead")}>
      <Status on={has} />
      <div class="actions">
        <PasswordButton
          {...props}
          label={t(has ? "recovery.replace" : "recovery.make")}
          hint={t(has ? "recovery.replaceHint" : "recovery.makeHint")}
          onConfirmed={async () => setMaking(true)}
        />
        {has && (
          <PasswordButton
            {...props}
            label={t("recovery.remove")}
            hint={t("recovery.removeHint")}
            onConfirmed={(attempt) =>
              session.request("PUT /me/recovery", { body: session.proof }, attempt).then(reload)
            }
          />
        )}
      </div>
      {making && <RecoveryDialog {...props} onClose={() => setMaking(false)} />}
    </Section>
  );
}
