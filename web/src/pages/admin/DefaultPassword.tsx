import { useState } from "preact/hooks";
import type { Session } from "../../client/session";
import { t } from "../../i18n";
import { FormDialog } from "../../ui/dialog";
import { Await } from "../../ui/feedback";
import { TextField } from "../../ui/fields";
import { useLoad } from "../../ui/hooks";
import { Card, Private } from "../../ui/layout";

export function DefaultPassword({ session }: { session: Session }) {
  const loaded = useLoad(() => session.request("GET /admin/default-password", {}));
  const [shown, setShown] = useState(false);
  const [typed, setTyped] = useState<string>();

  async function save() {
    await session.request("PUT /admin/default-password", { body: { default_password: typed ?? "" } });
    await loaded.reload();
  }

  return (
    <Card title={t("defaultPassword.title")}>
      <p>{t("defaultPassword.lead")}</p>
      <Await loaded={loaded}>
        {({ default_password }) => (
          <div class="actions">
            <code class="secret grow" dir="ltr">
              {shown ? <Private>{default_password}</Private> : "•".repeat(16)}
            </code>
            <button type="button" onClick={() => setShown(!shown)}>
              {t(shown ? "defaultPassword.hide" : "defaultPassword.show")}
            </button>
            <button type="button" onClick={() => setTyped("")}>
              {t("defaultPassword.change")}
            </button>
          </div>
        )}
      </Await>
      {typed !== undefined && (
        <FormDialog
          title={t("defaultPassword.title")}
          action={t("common.save")}
          onSubmit={save}
          onClose={() => setTyped(undefined)}
        >
          <TextField
            label={t("defaultPassword.new")}
            hint={t("defaultPassword.newHint")}
            value={typed}
            onChange={setTyped}
            input={{ required: true, minLength: 10, maxLength: 200 }}
          />
        </FormDialog>
      )}
    </Card>
  );
}
