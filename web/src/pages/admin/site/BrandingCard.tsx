import type { Schemas } from "../../../api/types";
import { t } from "../../../i18n";
import { Notice } from "../../../ui/feedback";
import { Form, Submit, TextField } from "../../../ui/fields";
import { useTask } from "../../../ui/hooks";
import { Card } from "../../../ui/layout";
import { Markdown } from "../../../ui/Markdown";
import { inLanguage, TextLanguage, useTextLanguage } from "../../shared/staff/TextLanguage";
import type { PageProps } from "../../shared/staff/views";
import { useDraft } from "../draft";
import { AccentField, typedColour } from "./AccentField";

const TEXTS = ["headline", "intro", "privacy", "footer"] as const;

export function BrandingCard({ session, site, reloadSite }: PageProps) {
  const { name, accent, headline, intro, privacy, footer } = site;
  const draft = useDraft<Schemas["VersionedSettings"]>(session, "site", {
    name,
    accent,
    headline,
    intro,
    privacy,
    footer,
  });
  const settings = draft.value;
  const set = (change: Partial<typeof settings>) => draft.set({ ...settings, ...change });
  const texts = TEXTS.map((field) => settings[field]);
  const [textLanguage, setTextLanguage] = useTextLanguage(texts);
  const task = useTask();

  async function save() {
    await session.request("PUT /admin/site", { body: { ...settings, accent: typedColour(settings.accent) } });
    await reloadSite();
    draft.markSaved();
  }

  const text = (field: (typeof TEXTS)[number]) => ({
    label: t(`site.${field}`),
    optional: true,
    ...inLanguage(settings[field], (changed) => set({ [field]: changed }), textLanguage),
  });
  const preview = (field: (typeof TEXTS)[number]) =>
    settings[field]?.[textLanguage]?.trim() && (
      <div class="sample">
        <p class="hint">{t("site.preview")}</p>
        <Markdown text={settings[field]} language={textLanguage} headingsFrom={field === "footer" ? undefined : 3} />
      </div>
    );
  return (
    <Card title={t("site.title")}>
      <Form task={task} onSubmit={save} actions={<Submit task={task}>{t("common.save")}</Submit>}>
        <TextField
          label={t("site.name")}
          value={settings.name}
          onChange={(typed) => set({ name: typed })}
          input={{ required: true, maxLength: 200 }}
        />
        <AccentField value={settings.accent ?? ""} onChange={(typed) => set({ accent: typed })} />
        <TextLanguage
          texts={texts}
          value={textLanguage}
          onChange={setTextLanguage}
          onRewrite={(rewrite) =>
            set(Object.fromEntries(TEXTS.map((field) => [field, rewrite(settings[field] ?? {})])))
          }
        />
        <TextField
          {...text("headline")}
          hint={t("site.builtIn", { text: t("home.headline") })}
          input={{ maxLength: 300 }}
        />
        <Notice>{t("site.markdown")}</Notice>
        <TextField {...text("intro")} hint={t("site.builtIn", { text: t("home.intro") })} rows={4} />
        {preview("intro")}
        <TextField {...text("privacy")} hint={t("site.privacyHint")} rows={6} />
        {preview("privacy")}
        <TextField {...text("footer")} rows={2} />
        {preview("footer")}
        {draft.isSaved && <Notice tone="success">{t("common.saved")}</Notice>}
      </Form>
    </Card>
  );
}
