import { t } from "../../../i18n";
import { PageHeading } from "../../shared/staff/PageHeading";
import { Section } from "../../shared/staff/Section";
import { nameOfLanguage } from "../../shared/staff/TextLanguage";
import type { PageProps } from "../../shared/staff/views";
import { SettingsForm } from "../SettingsForm";
import { useVersioned } from "../versioned";
import { checkSomeOffered, Offered } from "./Offered";
import { Wording } from "./Wording";

export function Languages(props: PageProps) {
  const { session, site, reloadSite } = props;
  const settings = useVersioned<{ languages_off?: string[] }>({
    name: "languages",
    load: () => session.request("GET /admin/languages", {}),
    save(body, attempt) {
      checkSomeOffered(body.languages_off);
      return session.request("PUT /admin/languages", { body }, attempt);
    },
  });
  return (
    <>
      <PageHeading title={t("nav.languages")} />
      <Section title={t("languages.available")} lead={t("languages.lead")}>
        <SettingsForm
          of={settings}
          action={t("languages.save")}
          onSaved={reloadSite}
          name={() => t("languages.off")}
          show={(tag) => nameOfLanguage(String(tag))}
        >
          {({ languages_off }) => (
            <Offered off={languages_off} site={site} onChange={(off) => settings.set({ languages_off: off })} />
          )}
        </SettingsForm>
      </Section>
      <Section title={t("wording.title")} lead={t("wording.lead")}>
        <Wording {...props} />
      </Section>
    </>
  );
}
