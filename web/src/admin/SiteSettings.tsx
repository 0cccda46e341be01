import { useState } from "preact/hooks";
import type { Schemas } from "../api/types";
import { t } from "../i18n";
import type { PageProps } from "../staff/views";
import { Notice } from "../ui/feedback";
import { Form, Submit, TextField } from "../ui/fields";
import { useTask } from "../ui/hooks";
import { Card, Title } from "../ui/layout";
import { inLanguage } from "./directory";
import { MailCard } from "./MailCard";
import { Statuses } from "./Statuses";

export function SiteSettings({ session, site, reloadSite }: PageProps) {
  const [settings, setSettings] = useState<Schemas["Settings"]>({
    name: site.name,
    headline: site.headline,
    intro: site.intro,
    footer: site.footer,
  });
  const [saved, setSaved] = useState<typeof settings>();
  const task = useTask();

  async function save() {
    await session.request("PUT /admin/site", { body: settings });
    await reloadSite();
    setSaved(settings);
  }

  const text = (name: "headline" | "intro" | "footer") => ({
    label: t(`site.${name}`),
    optional: true,
    ...inLanguage(settings[name], (changed) => setSettings({ ...settings, [name]: changed })),
  });
  return (
    <>
      <Title>{t("site.title")}</Title>
      <Card>
        <Form
          task={task}
          onSubmit={save}
          actions={
            <>
              <Submit task={task}>{t("common.save")}</Submit>
              {site.has_logo && (
                <button
                  type="button"
                  onClick={() => task.run(() => session.request("DELETE /admin/logo", {}).then(reloadSite))}
                >
                  {t("site.removeLogo")}
                </button>
              )}
            </>
          }
        >
          <TextField
            label={t("site.name")}
            value={settings.name}
            onChange={(name) => setSettings({ ...settings, name })}
            input={{ required: true, maxLength: 200 }}
          />
          <TextField {...text("headline")} hint={t("site.builtIn", { text: t("home.headline") })} />
          <TextField {...text("intro")} hint={t("site.builtIn", { text: t("home.intro") })} rows={4} />
          <TextField {...text("footer")} rows={2} />
          {saved === settings && <Notice tone="success">{t("common.saved")}</Notice>}
        </Form>
      </Card>
      <Statuses session={session} />
      <MailCard session={session} />
    </>
  );
}
