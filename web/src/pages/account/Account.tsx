import type { Site } from "../../api/types";
import type { StaffSession } from "../../client/staff/session";
import { t } from "../../i18n";
import { Await, Notice } from "../../ui/feedback";
import { useLoad } from "../../ui/hooks";
import { Card, Title } from "../../ui/layout";
import { PageHeading } from "../shared/staff/PageHeading";
import { Section } from "../shared/staff/Section";
import { ExternalKeySection } from "./ExternalKeySection";
import { KeySection } from "./KeySection";
import { NoticesSection } from "./NoticesSection";
import { PasswordForm } from "./PasswordForm";
import { RecoverySection } from "./RecoverySection";
import { SecondFactorSection } from "./SecondFactor";
import { SignInsSection } from "./SignInsSection";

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
      <PageHeading
        title={t("nav.account")}
        lead={
          <>
            <bdi>{name}</bdi> · <bdi>{username}</bdi> · {t(`role.${role}`)}
          </>
        }
      />
      <Section title={t("password.change")} lead={t("password.changeLead")}>
        <div class="password-form">
          <PasswordForm session={session} site={site} onChanged={reload} />
        </div>
      </Section>
      <Await loaded={loaded}>
        {(account) => {
          const section = { session, reload, ...account };
          return (
            <>
              <RecoverySection {...section} />
              <SecondFactorSection {...section} />
              <SignInsSection key={`${account.me.enc_private_key}${account.me.user.has_totp}`} session={session} />
              <KeySection {...section} site={site} />
            </>
          );
        }}
      </Await>
      <NoticesSection session={session} loaded={mail} />
      {role === "recipient" && <ExternalKeySection session={session} onChanged={mail.reload} />}
    </>
  );
}
