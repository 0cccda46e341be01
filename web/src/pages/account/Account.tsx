import type { Site } from "../../api/types";
import type { StaffSession } from "../../client/staff/session";
import { t } from "../../i18n";
import { Await, Notice } from "../../ui/feedback";
import { useLoad } from "../../ui/hooks";
import { Card, Facts, Title } from "../../ui/layout";
import { ExternalKeyCard } from "./ExternalKeyCard";
import { KeyCard } from "./KeyCard";
import { NoticesCard } from "./NoticesCard";
import { PasswordForm } from "./PasswordForm";
import { RecoveryCard } from "./RecoveryCard";
import { SecondFactorCard } from "./SecondFactor";
import { SignInsCard } from "./SignInsCard";

interface Props {
  session: StaffSession;
  site: Site;
  /** Called after a change that may alter what the user is allowed to do next. */
  onChanged(): void;
}

export function FirstSignIn(props: Props) {
  const recovering = props.session.credentials.byRecovery;
  return (
    <>
      <Title>{t(recovering ? "recovery.newPassword" : "password.firstTitle")}</Title>
      <p class="lead">{t(recovering ? "recovery.newPasswordLead" : "password.firstLead")}</p>
      {!recovering && <Notice tone="warning">{t("password.noRecovery")}</Notice>}
      <Card>
        <PasswordForm {...props} />
      </Card>
    </>
  );
}

async function loadAccount(session: StaffSession) {
  const { vault } = session;
  const me = await session.refresh();
  const nextKey = me.enc_next_key && (await vault.call("loadNextKey", me.enc_next_key));
  const nextFingerprint = nextKey ? await vault.call("fingerprintOf", nextKey) : undefined;
  return { me, nextFingerprint, ...(await vault.call("describeOwnKey")) };
}

export function Account({ session, site, onChanged }: Props) {
  const { name, username, role } = session.user;
  const loaded = useLoad(() => loadAccount(session));
  const mail = useLoad(() => session.request("GET /me/mail", {}));
  const reload = () => loaded.reload().then(onChanged);
  return (
    <>
      <Title>{t("nav.account")}</Title>
      <Facts
        facts={[
          [t("users.name"), name],
          [t("signIn.username"), username],
          [t("users.role"), t(`role.${role}`)],
        ]}
      />
      <Card title={t("password.change")}>
        <p>{t("password.changeLead")}</p>
        <PasswordForm session={session} site={site} onChanged={reload} />
      </Card>
      <Await loaded={loaded}>
        {(account) => {
          const card = { session, reload, ...account };
          return (
            <>
              <RecoveryCard {...card} />
              <SecondFactorCard {...card} />
              <SignInsCard key={`${account.me.enc_private_key}${account.me.user.has_totp}`} session={session} />
              <KeyCard {...card} site={site} />
            </>
          );
        }}
      </Await>
      <NoticesCard session={session} loaded={mail} />
      {role === "recipient" && <ExternalKeyCard session={session} onChanged={mail.reload} />}
    </>
  );
}
