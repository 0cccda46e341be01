import { useState } from "preact/hooks";
import type { Attempt } from "../../../api/attempt";
import { t } from "../../../i18n";
import { FormDialog } from "../../../ui/dialog";
import { Radios } from "../../../ui/fields";
import { save } from "../../../ui/save";
import { type Cell, CSV_FORMS, type CSVForm, toCSV } from "./csv";

interface Props {
  fileName: string;
  rows(signal: AbortSignal): Cell[][] | Promise<Cell[][]>;
  onClose(): void;
}

/** Asks what a table will be opened with, and saves it for that. */
export function CSVDialog({ fileName, rows, onClose }: Props) {
  const [form, setForm] = useState<CSVForm>("spreadsheet");

  async function run({ signal }: Attempt) {
    const table = await rows(signal);
    if (!signal.aborted) save(new Blob([toCSV(table, form)]), fileName);
  }

  return (
    <FormDialog title={t("common.exportCSV")} action={t("export.action")} onSubmit={run} onClose={onClose}>
      <Radios
        label={t("csv.openWith")}
        options={CSV_FORMS.map((id) => ({ id, label: t(`csv.for.${id}`), hint: t(`csv.for.${id}Hint`) }))}
        value={form}
        onChange={(chosen) => setForm(chosen as CSVForm)}
      />
      <p class="hint">{t("export.unencrypted")}</p>
    </FormDialog>
  );
}
