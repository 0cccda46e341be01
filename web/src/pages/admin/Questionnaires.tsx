import { useRef, useState } from "preact/hooks";
import type { Attempt } from "../../api/attempt";
import type { AdminChannel, Schemas } from "../../api/types";
import { type Bytes, newID } from "../../crypto/format";
import { localized, lookUp, t } from "../../i18n";
import { formatList } from "../../i18n/format";
import { FormDialog } from "../../ui/dialog";
import { FileButton } from "../../ui/FileButton";
import { Await, Badge, ErrorNotice, Notice, Progress } from "../../ui/feedback";
import { useLoad } from "../../ui/hooks";
import { save } from "../../ui/save";
import { useTask } from "../../ui/task";
import { PageHeading } from "../shared/staff/PageHeading";
import type { PageProps } from "../shared/staff/views";
import { deadConditions } from "./builder/conditions";

type Stored = Schemas["StoredQuestionnaire"];

const MAX_FILE = 8 << 20;

function ImportResult({ name, not_carried_over }: Schemas["ImportedQuestionnaire"]) {
  return (
    <>
      <Notice tone="success">{t("questionnaires.imported", { name })}</Notice>
      {not_carried_over.length > 0 && (
        <section class="stack tight">
          <h2>{t("questionnaires.notCarriedOver")}</h2>
          <ul class="points">
            {not_carried_over.map(({ where, code, detail }) => (
              <li key={where + code}>
                <strong>{where}</strong>: {lookUp(`omission.${code}`) ?? detail}
              </li>
            ))}
          </ul>
        </section>
      )}
    </>
  );
}

interface RowProps {
  stored: Stored;
  channels: AdminChannel[];
  actions: Partial<Record<"edit" | "export" | "delete", () => void>>;
}

function Row({ stored, channels, actions }: RowProps) {
  const count = stored.steps.flatMap((step) => step.questions).length;
  const names = formatList(channels.map(({ name }) => localized(name)));
  return (
    <li>
      <div class="grow">
        <strong>
          <bdi>{stored.name}</bdi>
        </strong>{" "}
        {deadConditions(stored).length > 0 && <Badge tone="warning">{t("questionnaires.hasDead")}</Badge>}
        <p class="hint">
          {t("questionnaires.questions", { count })} ·{" "}
          {names ? t("questionnaires.usedBy", { channels: names }) : t("questionnaires.unused")}
        </p>
      </div>
      <div class="actions">
        {(["edit", "export", "delete"] as const).map(
          (action) =>
            actions[action] && (
              <button
                key={action}
                type="button"
                class="quiet"
                aria-label={`${t(`common.${action}`)}: ${stored.name}`}
                onClick={actions[action]}
              >
                {t(`common.${action}`)}
              </button>
            ),
        )}
      </div>
    </li>
  );
}

const isSameFile = (one: Bytes, other: Bytes) =>
  one.length === other.length && one.every((byte, index) => byte === other[index]);

export function Questionnaires({ session, go }: PageProps) {
  const loaded = useLoad(() =>
    Promise.all([session.request("GET /admin/questionnaires", {}), session.request("GET /admin/channels", {})]),
  );
  const [imported, setImported] = useState<Schemas["ImportedQuestionnaire"]>();
  const [deleting, setDeleting] = useState<Stored>();
  // A file whose import was not confirmed keeps its id, so that picking it again stores it once.
  const unconfirmed = useRef<{ id: string; body: Bytes }>(null);
  const task = useTask();

  async function importFile(body: Bytes, attempt: Attempt) {
    const earlier = unconfirmed.current;
    const id = earlier && isSameFile(earlier.body, body) ? earlier.id : newID();
    unconfirmed.current = { id, body };
    setImported(undefined);
    const result = await session.request("POST /admin/questionnaires/import", { query: { id }, body }, attempt);
    unconfirmed.current = null;
    await loaded.reload();
    setImported(result);
  }

  async function remove(id: string, attempt: Attempt) {
    await session.request("DELETE /admin/questionnaires/{id}", { id }, attempt);
    setImported(undefined);
    await loaded.reload();
  }

  const exportFile = ({ name, steps }: Stored) =>
    save(new Blob([`${JSON.stringify({ name, steps }, null, 2)}\n`]), `${name}.json`);

  return (
    <>
      <PageHeading title={t("nav.questionnaires")} lead={t("questionnaires.lead")}>
        <FileButton label={t("questionnaires.import")} task={task} maxSize={MAX_FILE} onFile={importFile} />
        <button type="button" class="primary" onClick={() => go({ page: "questionnaires", id: "new" })}>
          {t("questionnaires.add")}
        </button>
      </PageHeading>
      {task.busy && <Progress label={t("common.working")} />}
      <ErrorNotice error={task.error} />
      {imported && <ImportResult {...imported} />}
      <Await loaded={loaded}>
        {([{ questionnaires }, { channels }]) => (
          <ul class="rows ruled">
            {questionnaires.map((stored) => {
              const using = channels.filter(({ questionnaire_id }) => questionnaire_id === stored.id);
              const isDeletable = using.length === 0 && questionnaires.length > 1;
              const actions = {
                edit: () => go({ page: "questionnaires", id: stored.id }),
                export: () => exportFile(stored),
                delete: isDeletable ? () => setDeleting(stored) : undefined,
              };
              return <Row key={stored.id} stored={stored} channels={using} actions={actions} />;
            })}
          </ul>
        )}
      </Await>
      {deleting && (
        <FormDialog
          title={t("questionnaires.deleteTitle", { name: deleting.name })}
          action={t("common.delete")}
          danger
          reload={loaded.reload}
          onClose={() => setDeleting(undefined)}
          onSubmit={(attempt) => remove(deleting.id, attempt)}
        >
          <p>{t("questionnaires.deleteHint")}</p>
        </FormDialog>
      )}
    </>
  );
}
