import { useState } from "preact/hooks";
import type { Schemas } from "../../../api/types";
import type { Session } from "../../../client/session";
import { t } from "../../../i18n";
import { Await, Notice } from "../../../ui/feedback";
import { Form, Submit } from "../../../ui/fields";
import { useLoad, useTask } from "../../../ui/hooks";
import { Card } from "../../../ui/layout";
import { TextLanguage, useTextLanguage } from "../../shared/staff/TextLanguage";
import { TextList } from "../TextList";

function StatusForm({ session, stored }: { session: Session; stored: Schemas["Status"][] }) {
  const [statuses, setStatuses] = useState(stored.map(({ id, name }) => ({ id, label: name })));
  const [saved, setSaved] = useState<typeof statuses>();
  const labels = statuses.map(({ label }) => label);
  const [textLanguage, setTextLanguage] = useTextLanguage(labels);
  const task = useTask();

  async function save() {
    await session.request("PUT /admin/statuses", {
      body: { statuses: statuses.map(({ id, label }) => ({ id, name: label })) },
    });
    setSaved(statuses);
  }

  return (
    <Form task={task} onSubmit={save} actions={<Submit task={task}>{t("statuses.save")}</Submit>}>
      {statuses.length > 0 && (
        <TextLanguage
          label={t("statuses.language")}
          texts={labels}
          value={textLanguage}
          onChange={setTextLanguage}
          onRewrite={(rewrite) => setStatuses(statuses.map(({ id, label }) => ({ id, label: rewrite(label) })))}
        />
      )}
      <TextList
        textLanguage={textLanguage}
        entries={statuses}
        onChange={setStatuses}
        nameOf={(number) => t("statuses.one", { number })}
        addLabel={t("statuses.add")}
      />
      {saved === statuses && <Notice tone="success">{t("common.saved")}</Notice>}
    </Form>
  );
}

export function Statuses({ session }: { session: Session }) {
  const loaded = useLoad(() => session.request("GET /statuses", {}));
  return (
    <Card title={t("statuses.title")}>
      <p>{t("statuses.lead")}</p>
      <Await loaded={loaded}>{({ statuses }) => <StatusForm session={session} stored={statuses} />}</Await>
    </Card>
  );
}
