import type { Site } from "../api/types";
import { t } from "../i18n";
import { Notice } from "../ui/feedback";
import { Card, Facts, Title } from "../ui/layout";
import { ExternalKeyCard } from "./ExternalKeyCard";
import { PasswordForm } from "./PasswordForm";
import type { StaffSession } from "./session";

interface Props {
  session: StaffSession;
  site: Site;
}

export function FirstSignIn(props: Props & { onChanged(): void }) {
  return (
    <>
      <Title>{t("password.firstTitle")}</Title>
      <p class="lead">{t("password.firstLead")}</p>
      <Notice tone="warning">{t("password.noRecovery")}</Notice>
      <Card>
        <PasswordForm {...props} />
      </Card>
    </>
  );
}

export function Account(props: Props) {
  const { name, username, role } = props.session.user;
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
        <PasswordForm {...props} />
      </Card>
      {role === "recipient" && <ExternalKeyCard session={props.session} />}
    </>
  );
}
