import { useState } from "preact/hooks";
import type { Schemas } from "../../api/types";
import { lookUp, t } from "../../i18n";
import { FormDialog } from "../../ui/dialog";
import { FileButton } from "../../ui/FileButton";
import { Await, ErrorNotice, Notice } from "../../ui/feedback";
import { useLoad, useTask } from "../../ui/hooks";
import { Card, Title } from "../../ui/layout";
import { save } from "../../ui/save";
import type { PageProps } from "../shared/staff/views";
import { RowActions } from "./RowActions";

type Stored = Schemas["StoredQuestionnaire"];

const MAX_FILE = 8 << 20;

function ImportResult({ name, not_carried_over }: Schemas["ImportedQuestionnaire"]) {
  return (
    <>
      <Notice tone="success">{t("questionnaires.imported", { name })}</Notice>
      {not_carried_over.length > 0 && (
        <Card title={t("questionnaires.notCarriedOver")}>
          <ul class="points">
            {not_carried_over.map(({ where, code, detail }) => (
              <li key={where + code}>
                <strong>{where}</strong>: {lookUp(`omission.${code}`) ?? detail}
              </li>
            ))}
          </ul>
        </Card>
      )}
    </>
  );
}

export function Questionnaires({ session, go }: PageProps) {
  const loaded = useLoad(() => session.request("GET /admin/questionnaires", {}));
  const [imported, setImported] = useState<Schemas["ImportedQuestionnaire"]>();
  const [deleting, setDeleting] = useState<Stored>();
  const task = useTask();

  const actionsFor = ({ id, ...questionnaire }: Stored) => ({
    edit: () => go({ page: "questionnaires", id }),
    export: () => save(new Blob([`${JSON.stringify(questionnaire, null, 2)}\n`]), `${questionnaire.name}.json`),
    delete: () => setDeleting({ id, ...questionnaire }),
  });

  async function importFile(body: Uint8Array<ArrayBuffer>) {
    setImported(undefined);
    setImported(await session.request("POST /admin/questionnaires/import", { body }));
    await loaded.reload();
  }

  return (
    <>
      <div class="heading">
        <Title>{t("nav.questionnaires")}</Title>
        <div class="actions">
          <FileButton label={t("questionnaires.import")} task={task} maxSize={MAX_FILE} onFile={importFile} />
          <button type="button" class="primary" onClick={() => go({ page: "questionnaires", id: "new" })}>
            {t("questionnaires.add")}
          </button>
        </div>
      </div>
      <p class="lead">{t("questionnaires.lead")}</p>
      <ErrorNotice error={task.error} />
      {imported && <ImportResult {...imported} />}
      <Await loaded={loaded}>
        {({ questionnaires }) => (
          <Card>
            <ul class="rows">
              {questionnaires.map((stored) => (
                <li key={stored.id}>
                  <div class="grow">
                    <strong>{stored.name}</strong>
                    <p class="hint">
                      {t("questionnaires.questions", { count: stored.steps.flatMap((step) => step.questions).length })}
                    </p>
                  </div>
                  <RowActions name={stored.name} actions={actionsFor(stored)} />
                </li>
              ))}
            </ul>
          </Card>
        )}
      </Await>
      {deleting && (
        <FormDialog
          title={t("channels.deleteTitle", { name: deleting.name })}
          action={t("common.delete")}
          danger
          onClose={() => setDeleting(undefined)}
          onSubmit={() => session.request("DELETE /admin/questionnaires/{id}", { id: deleting.id }).then(loaded.reload)}
        >
          <p>{t("questionnaires.deleteHint")}</p>
        </FormDialog>
      )}
    </>
  );
}
