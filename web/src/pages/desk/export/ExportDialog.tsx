import { useState } from "preact/hooks";
import type { Attempt } from "../../../api/attempt";
import { buildArchive, logExport } from "../../../client/export";
import { openIdentity } from "../../../client/identity";
import { VerifiedReport } from "../../../client/report";
import { Failure } from "../../../failure";
import { t } from "../../../i18n";
import { FormDialog } from "../../../ui/dialog";
import { Await, Notice, Progress } from "../../../ui/feedback";
import { Choice } from "../../../ui/fields";
import { useLoad } from "../../../ui/hooks";
import { save } from "../../../ui/save";
import type { ReportProps } from "../../shared/report/useReport";
import { describeKey, loadExternalKey } from "../../shared/staff/externalkey";
import { loadStatuses, statusName } from "../../shared/staff/statuses";
import { printable } from "./printable";
import { recordOf } from "./record";

export function ExportDialog({ session, report: shown, onClose }: ReportProps & { onClose(): void }) {
  const { id, identity } = shown.stored;
  const external = useLoad(() => loadExternalKey(session));
  const [encrypt, setEncrypt] = useState(true);
  const [withIdentity, setWithIdentity] = useState(false);
  const [done, setDone] = useState<number>();
  const key = external.value?.key;

  async function saveArchive(damagedFiles: Set<string>, signal: AbortSignal) {
    const externalKey = encrypt ? key?.armored : undefined;
    // The page may be older than the report's last item.
    const report = await VerifiedReport.open(session, id, { signal });
    for (const { stored, content } of report.items.file) if (content?.problem) damagedFiles.add(stored.id);
    const extras = {
      identity: withIdentity ? await openIdentity(report) : undefined,
      status: statusName(await loadStatuses(session), report.stored.status),
      damagedFiles,
    };
    const archive = await buildArchive({
      report,
      describe() {
        const record = recordOf(report, extras);
        return {
          documents: { "report.html": printable(record), "report.json": `${JSON.stringify(record, null, 2)}\n` },
          filePaths: record.files.map(({ path }) => path),
        };
      },
      damagedFiles,
      externalKey,
      signal,
      onProgress: setDone,
    }).finally(() => setDone(undefined));
    if (signal.aborted) throw new Failure("cancelled");
    save(archive, `report-${report.stored.number}.zip${externalKey ? ".gpg" : ""}`);
  }

  async function run({ signal }: Attempt) {
    // A key that is set but cannot be used must not silently mean an unencrypted export.
    if (encrypt && external.value?.problem) throw external.value.problem;
    const damagedFiles = new Set<string>();
    await logExport(session, id, signal, () => saveArchive(damagedFiles, signal));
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
      {identity.outer && <Choice label={t("export.withIdentity")} checked={withIdentity} onChange={setWithIdentity} />}
      {external.value && !(encrypt && key) && <Notice tone="warning">{t("export.unencrypted")}</Notice>}
      {shown.items.file.length > 0 && <p class="hint">{t("files.warning")}</p>}
      {done !== undefined && <Progress label={t("export.working")} done={done} />}
    </FormDialog>
  );
}
