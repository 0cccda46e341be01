import type { Schemas } from "../../../api/types";
import { lookUp, t } from "../../../i18n";
import { Choice, Radios } from "../../../ui/fields";
import { PageHeading } from "../../shared/staff/PageHeading";
import { Section } from "../../shared/staff/Section";
import type { PageProps } from "../../shared/staff/views";
import { SettingsForm } from "../SettingsForm";
import { useVersioned } from "../versioned";
import { OnionAddress } from "./OnionAddress";
import { VerifiedRecipients } from "./VerifiedRecipients";

const PROFILES = ["modern", "classic"] as const;

function Protection({ session, reloadSite }: PageProps) {
  const settings = useVersioned<Omit<Schemas["VersionedSecurity"], "version">>({
    name: "security",
    load: () => session.request("GET /admin/security", {}),
    save: (body, attempt) => session.request("PUT /admin/security", { body }, attempt),
  });
  return (
    <Section title={t("security.protection")} lead={t("security.protectionLead")}>
      <SettingsForm
        of={settings}
        action={t("common.save")}
        onSaved={reloadSite}
        name={([field]) => t(field === "profile" ? "security.profile" : "security.requireTOTP")}
        show={(value) => lookUp(`security.${value}`)}
      >
        {({ profile, require_totp }) => (
          <>
            <Radios
              label={t("security.profile")}
              hint={t("security.profileHint")}
              options={PROFILES.map((id) => ({ id, label: t(`security.${id}`), hint: t(`security.${id}Hint`) }))}
              value={profile}
              onChange={(id) => settings.set({ profile: id === "modern" ? id : "classic" })}
            />
            <Choice
              label={t("security.requireTOTP")}
              hint={t("security.requireTOTPHint")}
              checked={require_totp}
              onChange={(required) => settings.set({ require_totp: required })}
            />
          </>
        )}
      </SettingsForm>
    </Section>
  );
}

export function Security(props: PageProps) {
  return (
    <>
      <PageHeading title={t("nav.security")} />
      <Protection {...props} />
      <VerifiedRecipients {...props} />
      <OnionAddress {...props} />
    </>
  );
}
