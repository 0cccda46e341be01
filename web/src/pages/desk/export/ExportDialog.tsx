import { useState } from "preact/hooks";
import { buildArchive } from "../../../client/export";
import { openIdentity } from "../../../client/identity";
import { Failure } from "../../../failure";
import { t } from "../../../i18n";
import { FormDialog } from "../../../ui/dialog";
import { Await, Notice, Progress } from "../../../ui/feedback";
import { Choice } from "../../../ui/fields";
import { useLoad, useOwned } from "../../../ui/hooks";
import { save } from "../../../ui/save";
import type { ReportProps } from "../../shared/report/useReport";
import { describeKey, loadExternalKey } from "../../shared/staff/externalkey";
import { loadStatuses, statusName } from "../../shared/staff/statuses";
import { printable } from "./printable";
import { recordOf } from "./record";

export function ExportDialog({ session, report, onClose }: ReportProps & { onClose(): void }) {
  const { stored } = report;
  const external = useLoad(() => loadExternalKey(session));
  const cancelling = useOwned(
    () => new AbortController(),
    (owned) => owned.abort(),
  );
  const [encrypt, setEncrypt] = useState(true);
  const [withIdentity, setWithIdentity] = useState(false);
  const [done, setDone] = useState<number>();
  const key = external.value?.key;

  async function run() {
    // A key that is set but cannot be used must not silently mean an unencrypted export.
    if (encrypt && external.value?.problem) throw external.value.problem;
    const externalKey = encrypt ? key?.armored : undefined;
    const damagedFiles = new Set(
      report.items.file.filter(({ content }) => content?.problem).map(({ stored }) => stored.id),
    );
    const identity = withIdentity ? await openIdentity(report) : undefined;
    const status = statusName(await loadStatuses(session), stored.status);
    await session.request("POST /reports/{id}/exports", { id: stored.id });
    const archive = await buildArchive({
      report,
      describe() {
        const record = recordOf(report, { status, identity, damagedFiles });
        return {
          documents: { "report.html": printable(record), "report.json": `${JSON.stringify(record, null, 2)}\n` },
          filePaths: record.files.map(({ path }) => path),
        };
      },
      damagedFiles,
      externalKey,
      signal: cancelling.signal,
      onProgress: setDone,
    }).finally(() => setDone(undefined));
    save(archive, `report-${stored.number}.zip${externalKey ? ".gpg" : ""}`);
    if (damagedFiles.size > 0) throw new Failure("export_incomplete");
  }

  return (
    <FormDialog
      title={t("export.title")}
      action={t("export.action")}
      disabled={!external.value}
      onSubmit={run}
      onClose={onClose}
    >
      <p>{t("export.lead")}</p>
      <Await loaded={external}>
        {({ problem }) =>
          key || problem ? (
            <Choice
              label={t("export.encrypt")}
              hint={key && describeKey(key)}
              checked={encrypt}
              onChange={setEncrypt}
            />
          ) : (
            <p class="hint">{t("export.noKey")}</p>
          )
        }
      </Await>
      {stored.identity.outer && (
        <Choice label={t("export.withIdentity")} checked={withIdentity} onChange={setWithIdentity} />
      )}
      {external.value && !(encrypt && key) && <Notice tone="warning">{t("export.unencrypted")}</Notice>}
      {report.items.file.length > 0 && <p class="hint">{t("files.warning")}</p>}
      {done !== undefined && <Progress label={t("export.working")} done={done} />}
    </FormDialog>
  );
}
