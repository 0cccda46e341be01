import type { Schemas, Text } from "../../../api/types";
import { lookUp, t } from "../../../i18n";
import { TextField } from "../../../ui/fields";
import { Disclosure } from "../../../ui/layout";
import { Markdown } from "../../../ui/Markdown";
import { Section } from "../../shared/staff/Section";
import { inLanguage, nameOfLanguage, TextLanguage, useTextLanguage } from "../../shared/staff/TextLanguage";
import type { PageProps } from "../../shared/staff/views";
import { nameInLanguage } from "../Meanwhile";
import { SettingsForm } from "../SettingsForm";
import { useVersioned } from "../versioned";
import { AccentField, typedColour } from "./AccentField";

const BLOCKS = ["readers", "scope", "retaliation", "elsewhere"] as const;
const TEXTS = ["headline", "intro", ...BLOCKS, "privacy", "footer"] as const;

/** The settings, with the home page's blocks beside the other texts. */
type Edited = Omit<Schemas["VersionedSettings"], "home_blocks" | "version"> & Schemas["HomeBlocks"];

export function SiteName({ value, onChange }: { value: string; onChange(name: string): void }) {
  return (
    <TextField
      label={t("site.name")}
      hint={t("setup.nameHint")}
      value={value}
      onChange={onChange}
      input={{ required: true, maxLength: 200 }}
    />
  );
}

interface MarkdownProps {
  name: (typeof TEXTS)[number];
  text: Text | undefined;
  onChange(text: Text): void;
  textLanguage: string;
  builtIn?: string;
  hint?: string;
  rows?: number;
}

function MarkdownField({ name, text, onChange, textLanguage, builtIn, hint, rows = 3 }: MarkdownProps) {
  const bound = inLanguage(text, onChange, textLanguage);
  return (
    <div class="stack tight">
      <TextField
        {...bound}
        label={t(`site.${name}`)}
        hint={hint}
        optional
        rows={rows}
        placeholder={bound.placeholder || builtIn}
      />
      {bound.value.trim() && (
        <div class="sample">
          <p class="hint">{t("site.preview")}</p>
          <Markdown text={text} language={textLanguage} headingsFrom={name === "footer" ? undefined : 3} />
        </div>
      )}
    </div>
  );
}

function Fields({ value, set }: { value: Edited; set(change: Partial<Edited>): void }) {
  const texts = TEXTS.map((name) => value[name]);
  const [textLanguage, setTextLanguage] = useTextLanguage(texts);
  const field = (name: (typeof TEXTS)[number]) => ({
    name,
    textLanguage,
    text: value[name],
    onChange: (text: Text) => set({ [name]: text }),
  });
  const headline = inLanguage(value.headline, field("headline").onChange, textLanguage);
  return (
    <>
      <Section title={t("site.identity")}>
        <SiteName value={value.name} onChange={(name) => set({ name })} />
        <AccentField value={value.accent ?? ""} onChange={(accent) => set({ accent })} />
      </Section>
      <Section title={t("site.home")} lead={t("site.homeLead")}>
        <TextLanguage
          texts={texts}
          value={textLanguage}
          onChange={setTextLanguage}
          onRewrite={(rewrite) => set(Object.fromEntries(TEXTS.map((name) => [name, rewrite(value[name] ?? {})])))}
        />
        <TextField
          {...headline}
          label={t("site.headline")}
          optional
          placeholder={headline.placeholder || t("home.headline")}
          input={{ maxLength: 300 }}
        />
        <MarkdownField {...field("intro")} builtIn={t("home.intro")} />
        {BLOCKS.map((name) => (
          <MarkdownField key={name} {...field(name)} builtIn={lookUp(`home.block.${name}Text`)} />
        ))}
        <Disclosure summary={t("site.formatting")}>
          <p class="hint">{t("site.markdown")}</p>
        </Disclosure>
      </Section>
      <Section title={t("site.everyPage")} lead={t("site.everyPageLead", { language: nameOfLanguage(textLanguage) })}>
        <MarkdownField {...field("privacy")} hint={t("site.privacyHint")} rows={6} />
        <MarkdownField {...field("footer")} rows={2} />
      </Section>
    </>
  );
}

/** The site's name, colour and texts. */
export function Branding({ session, reloadSite }: PageProps) {
  const settings = useVersioned<Edited>({
    name: "site",
    async load() {
      const { home_blocks, ...rest } = await session.request("GET /admin/site", {});
      return { ...rest, ...home_blocks };
    },
    save({ readers, scope, retaliation, elsewhere, accent, ...rest }, attempt) {
      const body = { ...rest, accent: typedColour(accent), home_blocks: { readers, scope, retaliation, elsewhere } };
      return session.request("PUT /admin/site", { body }, attempt);
    },
  });
  return (
    <SettingsForm
      of={settings}
      action={t("common.save")}
      onSaved={reloadSite}
      name={([field, tag]) => nameInLanguage(lookUp(`site.${field}`) ?? "", tag)}
    >
      {(value) => <Fields value={value} set={settings.set} />}
    </SettingsForm>
  );
}
