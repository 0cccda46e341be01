import { useState } from "preact/hooks";
import type { Schemas } from "../../../api/types";
import { t } from "../../../i18n";
import { Await, Notice } from "../../../ui/feedback";
import { Choice, Form, Radios, Submit } from "../../../ui/fields";
import { useLoad, useTask } from "../../../ui/hooks";
import { Card, Title } from "../../../ui/layout";
import type { PageProps } from "../../shared/staff/views";
import { OnionCard } from "./OnionCard";
import { VerifiedCard } from "./VerifiedCard";

const PROFILES = ["modern", "classic"] as const;

function Settings({ session, reloadSite, stored }: PageProps & { stored: Schemas["VersionedSecurity"] }) {
  const [settings, setSettings] = useState(stored);
  const [saved, setSaved] = useState<typeof settings>();
  const task = useTask();

  async function save() {
    await session.request("PUT /admin/security", { body: { ...settings, version: undefined } });
    await reloadSite();
    setSaved(settings);
  }

  return (
    <Form task={task} onSubmit={save} actions={<Submit task={task}>{t("common.save")}</Submit>}>
      <Radios
        label={t("security.profile")}
        hint={t("security.profileHint")}
        options={PROFILES.map((id) => ({ id, label: t(`security.${id}`), hint: t(`security.${id}Hint`) }))}
        value={settings.profile}
        onChange={(id) => setSettings({ ...settings, profile: id === "modern" ? id : "classic" })}
      />
      <Choice
        label={t("security.requireTOTP")}
        hint={t("security.requireTOTPHint")}
        checked={settings.require_totp}
        onChange={(require_totp) => setSettings({ ...settings, require_totp })}
      />
      {saved === settings && <Notice tone="success">{t("common.saved")}</Notice>}
    </Form>
  );
}

export function Security(props: PageProps) {
  const loaded = useLoad(() => props.session.request("GET /admin/security", {}));
  return (
    <>
      <Title>{t("nav.security")}</Title>
      <Card>
        <Await loaded={loaded}>{(stored) => <Settings {...props} stored={stored} />}</Await>
      </Card>
      <VerifiedCard {...props} />
      <OnionCard {...props} />
    </>
  );
}
