import { useState } from "preact/hooks";
import type { Session } from "../../../client/session";
import { t } from "../../../i18n";
import { ErrorNotice } from "../../../ui/feedback";
import { Choice } from "../../../ui/fields";
import { useTask } from "../../../ui/task";
import { CSVDialog } from "../../shared/staff/CSVDialog";
import { inboxTable } from "../export/inbox";
import { ShareDialog, type Sharing } from "../ShareDialog";
import { ClearFilters } from "./Filters";
import type { InboxState } from "./state";

function SelectAll({ inbox }: { inbox: InboxState }) {
  const task = useTask();
  const { selected, screen, isSettled } = inbox;
  const total = screen?.total ?? 0;
  const isAll = total > 0 && selected.size >= total && inbox.knownMatches()?.every(({ id }) => selected.has(id));

  function selectAll(on: boolean): void {
    const known = inbox.knownMatches();
    if (known) inbox.select(known, on);
    else void task.run(async ({ signal }) => inbox.select(await inbox.fetchMatches({ signal }), on));
  }

  return (
    <>
      {total > 0 && (
        <fieldset disabled={!isSettled}>
          <Choice
            label={t("inbox.selectAll", { count: total })}
            checked={task.busy || Boolean(isAll)}
            onChange={selectAll}
          />
        </fieldset>
      )}
      <ErrorNotice error={task.error} />
    </>
  );
}

function Selection({ inbox, onShare }: { inbox: InboxState; onShare(mode: Sharing): void }) {
  const { selected, screen } = inbox;
  const elsewhere = selected.size - (screen?.rows.filter(({ id }) => selected.has(id)).length ?? 0);
  return (
    <div class="inbox-selection">
      <span>
        <strong>{t("inbox.selected", { count: selected.size })}</strong>{" "}
        {elsewhere > 0 && <span class="hint">{t("inbox.selectedElsewhere", { count: elsewhere })} </span>}
        <button type="button" class="link" onClick={() => inbox.select([...selected.values()], false)}>
          {t("inbox.clearSelection")}
        </button>
      </span>
      <div class="actions">
        {(["grant", "handOver", "revoke"] as const).map((mode) => (
          <button key={mode} type="button" class="quiet" onClick={() => onShare(mode)}>
            {t(`share.${mode}`)}
          </button>
        ))}
      </div>
    </div>
  );
}

/** The selection, and what can be done with it. It stays mounted when the last row goes, and so do its dialogs. */
export function Toolbar({ session, inbox }: { session: Session; inbox: InboxState }) {
  const [sharing, setSharing] = useState<Sharing>();
  const [exporting, setExporting] = useState(false);
  const hasSelection = inbox.selected.size > 0;

  async function exportedTable(signal: AbortSignal) {
    const rows = hasSelection ? [...inbox.selected.values()] : await inbox.fetchMatches({ signal });
    await inbox.openHeads(rows, { signal });
    return inboxTable(rows, inbox);
  }

  function shared(all: boolean): Promise<void> {
    if (all) inbox.selected.clear();
    return inbox.refresh();
  }

  return (
    <>
      <div class="inbox-toolbar">
        <SelectAll inbox={inbox} />
        <div class="actions">
          <ClearFilters inbox={inbox} />
          {(hasSelection || Boolean(inbox.screen?.total)) && (
            <button type="button" class="quiet" disabled={!inbox.isSettled} onClick={() => setExporting(true)}>
              {t("common.exportCSV")}
            </button>
          )}
        </div>
      </div>
      {hasSelection && <Selection inbox={inbox} onShare={setSharing} />}
      {exporting && <CSVDialog fileName="inbox.csv" rows={exportedTable} onClose={() => setExporting(false)} />}
      {sharing && (
        <ShareDialog
          session={session}
          mode={sharing}
          reports={[...inbox.selected.values()]}
          onChanged={shared}
          onClose={() => setSharing(undefined)}
        />
      )}
    </>
  );
}
