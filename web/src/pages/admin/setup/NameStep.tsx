import type { Schemas } from "../../../api/types";
import { t } from "../../../i18n";
import { nameOfLanguage } from "../../shared/staff/TextLanguage";
import { checkSomeOffered, Offered } from "../languages/Offered";
import { SettingsForm } from "../SettingsForm";
import { SiteName } from "../site/Branding";
import { useVersioned } from "../versioned";
import type { StepProps } from "./Guide";

export const NAME_AT_FIRST_START = "Letterlock";

type Read = [Schemas["VersionedSettings"], Schemas["VersionedLanguageChoices"]];

export function NameStep({ session, site, state, reloadSite, complete }: StepProps) {
  const settings = useVersioned<{ name: string; languages_off?: string[] }, Read>({
    name: "name",
    async load() {
      const read = await Promise.all([
        session.request("GET /admin/site", {}),
        session.request("GET /admin/languages", {}),
      ]);
      const [{ name }, { languages_off }] = read;
      const isUnnamed = name === NAME_AT_FIRST_START && !state.setup.done.includes("name");
      return { name: isUnnamed ? "" : name, languages_off, version: read };
    },
    async save({ name, languages_off, version: [texts, languages] }, attempt) {
      checkSomeOffered(languages_off);
      await session.request("PUT /admin/site", { body: { ...texts, name } }, attempt);
      await session.request("PUT /admin/languages", { body: { ...languages, languages_off } }, attempt);
    },
  });
  return (
    <SettingsForm
      of={settings}
      action={t("common.continue")}
      leadsOn
      onSaved={(attempt) => reloadSite().then(() => complete(attempt))}
      name={([field]) => t(field === "name" ? "site.name" : "languages.off")}
      show={(value, [field]) => (field === "name" ? undefined : nameOfLanguage(String(value)))}
    >
      {({ name, languages_off }) => (
        <>
          <SiteName value={name} onChange={(typed) => settings.set({ name: typed })} />
          <Offered off={languages_off} site={site} onChange={(off) => settings.set({ languages_off: off })} />
        </>
      )}
    </SettingsForm>
  );
}
