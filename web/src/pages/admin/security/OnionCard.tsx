import { useState } from "preact/hooks";
import type { Schemas } from "../../../api/types";
import { t } from "../../../i18n";
import { Await, Notice } from "../../../ui/feedback";
import { Checkboxes, Form, Submit } from "../../../ui/fields";
import { useLoad, useTask } from "../../../ui/hooks";
import { Card } from "../../../ui/layout";
import type { PageProps } from "../../shared/staff/views";

const ROLES = ["whistleblower", "recipient", "custodian", "admin"] as const;

function Restriction({ session, stored }: PageProps & { stored: Schemas["VersionedOnion"] }) {
  const [roles, setRoles] = useState<string[]>(stored.onion_only);
  const [saved, setSaved] = useState<string[]>();
  const task = useTask();

  async function save() {
    await session.request("PUT /admin/onion", { body: { onion_only: ROLES.filter((role) => roles.includes(role)) } });
    setSaved(roles);
  }

  return (
    <Form task={task} onSubmit={save} actions={<Submit task={task}>{t("onion.apply")}</Submit>}>
      <p class="secret" dir="ltr" translate={false}>{`http://${stored.address}/`}</p>
      <Checkboxes
        label={t("onion.only")}
        hint={t("onion.onlyHint")}
        options={ROLES.map((id) => ({ id, label: t(`onion.${id}`), hint: t(`onion.${id}Hint`) }))}
        value={roles}
        onChange={setRoles}
      />
      {saved === roles && <Notice tone="success">{t("common.saved")}</Notice>}
    </Form>
  );
}

export function OnionCard(props: PageProps) {
  const loaded = useLoad(() => props.session.request("GET /admin/onion", {}));
  return (
    <Card title={t("onion.title")}>
      <Await loaded={loaded}>
        {(stored) => (stored.address ? <Restriction {...props} stored={stored} /> : <p>{t("onion.none")}</p>)}
      </Await>
    </Card>
  );
}
