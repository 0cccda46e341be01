import { useState } from "preact/hooks";
import type { Schemas } from "../../api/types";
import type { StaffSession } from "../../client/staff/session";
import { fromBase64 } from "../../crypto/format";
import { t } from "../../i18n";
import { Dialog } from "../../ui/dialog";
import { Await, Badge } from "../../ui/feedback";
import { useLoad, useOwned } from "../../ui/hooks";
import { Card, Title } from "../../ui/layout";
import { Code } from "../shared/staff/Code";
import { CodeForm } from "./CodeForm";
import { type CardProps, PasswordButton } from "./PasswordButton";

interface SetupProps {
  session: StaffSession;
  onDone(): void;
  onCancel?(): void;
}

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

function Setup({ session, onDone, onCancel }: SetupProps) {
  const loaded = useLoad(() => session.request("POST /me/totp", { body: session.proof }));

  async function confirm(totp_code: string) {
    await session.request("PUT /me/totp", { body: { totp_code } });
    await session.refresh();
    onDone();
  }

  return (
    <Await loaded={loaded}>
      {(setup) => (
        <CodeForm action={t("totp.confirm")} onCode={confirm} onCancel={onCancel}>
          <Secret {...setup} />
        </CodeForm>
      )}
    </Await>
  );
}

export function RequiredSecondFactor(props: SetupProps) {
  return (
    <>
      <Title>{t("totp.setUp")}</Title>
      <p class="lead">{t("totp.required")}</p>
      <Card>
        <Setup {...props} />
      </Card>
    </>
  );
}

export function SecondFactorCard({ session, me, reload }: CardProps) {
  const [settingUp, setSettingUp] = useState(false);
  const has = Boolean(me.user.has_totp);
  const close = () => setSettingUp(false);

  async function remove() {
    await session.request("POST /me/totp/removal", { body: session.proof });
    await reload();
  }

  return (
    <Card
      title={t("totp.title")}
      action={<Badge tone={has ? "success" : "warning"}>{t(has ? "account.on" : "account.off")}</Badge>}
    >
      <p>{t("totp.lead")}</p>
      <div class="actions">
        <PasswordButton
          session={session}
          label={t(has ? "totp.remove" : "totp.setUp")}
          hint={t(has ? (me.totp_required ? "totp.removeRequiredHint" : "totp.removeHint") : "totp.setUpHint")}
          onConfirmed={async () => (has ? remove() : setSettingUp(true))}
        />
      </div>
      {settingUp && (
        <Dialog title={t("totp.setUp")} onClose={close}>
          <Setup session={session} onDone={() => reload().then(close)} onCancel={close} />
        </Dialog>
      )}
    </Card>
  );
}
