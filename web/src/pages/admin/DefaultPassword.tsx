import { useState } from "preact/hooks";
import type { Attempt } from "../../api/attempt";
import type { Session } from "../../client/session";
import { Failure } from "../../failure";
import { t } from "../../i18n";
import { trimmed } from "../../typed";
import { FormDialog } from "../../ui/dialog";
import { Await, Notice } from "../../ui/feedback";
import { TextField } from "../../ui/fields";
import { flash } from "../../ui/flash";
import { useLoad } from "../../ui/hooks";
import { Private } from "../../ui/layout";
import { Meanwhile } from "./Meanwhile";
import { Unsaved } from "./people/Unsaved";
import { useVersioned } from "./versioned";

const MIN_LENGTH = 10;
const DRAFT = "default-password";

function ChangeDialog({ session, reload, onClose }: { session: Session; reload(): Promise<void>; onClose(): void }) {
  const password = useVersioned<{ default_password: string }>({
    name: DRAFT,
    load: () => session.request("GET /admin/default-password", {}),
    save: (body, attempt) => session.request("PUT /admin/default-password", { body }, attempt),
  });

  async function save(attempt: Attempt) {
    if ([...trimmed(password.value?.default_password ?? "")].length < MIN_LENGTH)
      throw new Failure("short_default_password");
    await password.submit(attempt);
    await reload();
    flash(t("common.saved"));
  }

  function close(): void {
    password.discard();
    onClose();
  }

  return (
    <FormDialog
      title={t("defaultPassword.title")}
      action={t("common.save")}
      disabled={!password.value}
      onSubmit={save}
      reload={reload}
      onClose={close}
    >
      <Await loaded={password.loaded}>
        {({ default_password }) => (
          <TextField
            label={t("defaultPassword.new")}
            hint={t("defaultPassword.newHint")}
            faults={["short_default_password"]}
            value={default_password}
            onChange={(default_password) => password.set({ default_password })}
            input={{ required: true, maxLength: 200 }}
          />
        )}
      </Await>
      <Meanwhile of={password} name={() => t("defaultPassword.title")} />
    </FormDialog>
  );
}

/** Shows the default password on request, and changes it. */
export function DefaultPassword({ session }: { session: Session }) {
  const loaded = useLoad(() => session.request("GET /admin/default-password", {}));
  const [shown, setShown] = useState(false);
  const [changing, setChanging] = useState(false);

  function toggle(): void {
    // Another admin may have changed it since the page was opened.
    if (!shown) void loaded.reload();
    setShown(!shown);
  }

  return (
    <>
      <Await loaded={loaded}>
        {({ default_password }) => (
          <>
            <div class="actions">
              <code class="secret grow" dir="ltr">
                {shown ? <Private>{default_password}</Private> : "•".repeat(16)}
              </code>
              <button type="button" onClick={toggle}>
                {t(shown ? "defaultPassword.hide" : "defaultPassword.show")}
              </button>
              <button type="button" onClick={() => setChanging(true)}>
                {t("defaultPassword.change")}
              </button>
            </div>
            {trimmed(default_password) !== default_password && (
              <Notice tone="warning">{t("defaultPassword.untrimmed")}</Notice>
            )}
          </>
        )}
      </Await>
      {changing ? (
        <ChangeDialog session={session} reload={loaded.reload} onClose={() => setChanging(false)} />
      ) : (
        <Unsaved draft={DRAFT} label={t("defaultPassword.title")} onContinue={() => setChanging(true)} />
      )}
    </>
  );
}
