import type { Schemas } from "../../../api/types";
import type { Session } from "../../../client/session";
import { localized, t } from "../../../i18n";
import { Section } from "../../shared/staff/Section";
import { TextLanguage, useTextLanguage } from "../../shared/staff/TextLanguage";
import { nameInLanguage } from "../Meanwhile";
import { ORDER, type Path } from "../merge";
import { SettingsForm } from "../SettingsForm";
import { TextList } from "../TextList";
import { useVersioned } from "../versioned";

type Status = Schemas["Status"];

function Fields({ statuses, onChange }: { statuses: Status[]; onChange(statuses: Status[]): void }) {
  const names = statuses.map(({ name }) => name);
  const [textLanguage, setTextLanguage] = useTextLanguage(names);
  return (
    <>
      {statuses.length === 0 ? (
        <p class="hint">{t("statuses.none")}</p>
      ) : (
        <TextLanguage
          label={t("statuses.language")}
          texts={names}
          value={textLanguage}
          onChange={setTextLanguage}
          onRewrite={(rewrite) => onChange(statuses.map(({ id, name }) => ({ id, name: rewrite(name) })))}
        />
      )}
      <TextList
        textLanguage={textLanguage}
        entries={statuses.map(({ id, name }) => ({ id, label: name }))}
        onChange={(entries) => onChange(entries.map(({ id, label }) => ({ id, name: label })))}
        nameOf={(number) => t("statuses.one", { number })}
        addLabel={t("statuses.add")}
      />
    </>
  );
}

export function Statuses({ session }: { session: Session }) {
  const settings = useVersioned<{ statuses: Status[] }>({
    name: "statuses",
    load: () => session.request("GET /statuses", {}),
    save: (body, attempt) => session.request("PUT /admin/statuses", { body }, attempt),
  });

  function nameOf(id: unknown): string {
    const removed = settings.changes.filter(({ path }) => path.length === 2).map(({ before }) => before as Status);
    const known = [...(settings.value?.statuses ?? []), ...(settings.stored?.statuses ?? []), ...removed];
    return localized(known.find((status) => status?.id === id)?.name);
  }

  function show(value: unknown, [, id, field]: Path): string | undefined {
    if (id === ORDER) return nameOf(value);
    return value && !field ? localized((value as Status).name) : undefined;
  }

  return (
    <Section title={t("statuses.title")} lead={t("statuses.lead")}>
      <SettingsForm
        of={settings}
        action={t("statuses.save")}
        name={([, id, , tag]) => (id === ORDER ? t("statuses.title") : nameInLanguage(nameOf(id), tag))}
        show={show}
      >
        {({ statuses }) => <Fields statuses={statuses} onChange={(changed) => settings.set({ statuses: changed })} />}
      </SettingsForm>
    </Section>
  );
}
