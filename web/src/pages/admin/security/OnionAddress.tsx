import type { Schemas } from "../../../api/types";
import { lookUp, t } from "../../../i18n";
import { Checkboxes } from "../../../ui/fields";
import { Section } from "../../shared/staff/Section";
import type { PageProps } from "../../shared/staff/views";
import { SettingsForm } from "../SettingsForm";
import { useVersioned } from "../versioned";

const ROLES = ["whistleblower", "recipient", "custodian", "admin"] as const;

export function OnionAddress({ session }: PageProps) {
  const settings = useVersioned<Omit<Schemas["VersionedOnion"], "version">>({
    name: "onion",
    load: () => session.request("GET /admin/onion", {}),
    save: ({ address: _, ...body }, attempt) => session.request("PUT /admin/onion", { body }, attempt),
  });
  return (
    <Section title={t("onion.title")}>
      {settings.value && !settings.value.address ? (
        <p class="hint">{t("onion.none")}</p>
      ) : (
        <SettingsForm
          of={settings}
          action={t("onion.apply")}
          name={() => t("onion.only")}
          show={(role) => lookUp(`onion.${role}`)}
        >
          {({ address, onion_only }) => (
            <>
              <p class="secret" dir="ltr" translate={false}>{`http://${address}/`}</p>
              <Checkboxes
                label={t("onion.only")}
                hint={t("onion.onlyHint")}
                options={ROLES.map((id) => ({ id, label: t(`onion.${id}`), hint: t(`onion.${id}Hint`) }))}
                value={onion_only}
                onChange={(chosen) => settings.set({ onion_only: ROLES.filter((role) => chosen.includes(role)) })}
              />
            </>
          )}
        </SettingsForm>
      )}
    </Section>
  );
}
