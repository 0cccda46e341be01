import { useState } from "preact/hooks";
import { t } from "../../i18n";
import { useAnnouncement } from "../../ui/announce";
import { Await, Empty, Notice, Progress } from "../../ui/feedback";
import { Choice } from "../../ui/fields";
import { Title } from "../../ui/layout";
import { CSVDialog } from "../shared/staff/CSVDialog";
import type { PageProps } from "../shared/staff/views";
import { inboxTable } from "./export/inbox";
import { InboxFilters } from "./InboxFilters";
import { InboxList } from "./InboxList";
import { EncryptButton } from "./Legacy";
import type { Row } from "./rows";
import { ShareDialog, type Sharing } from "./ShareDialog";
import { useInbox } from "./useInbox";

const ROWS_AT_A_TIME = 50;

type InboxState = ReturnType<typeof useInbox>;

function Results({ session, go, inbox }: PageProps & { inbox: InboxState }) {
  const { matching, statuses, complete, searching } = inbox;
  const [selectedIDs, setSelectedIDs] = useState(new Set<string>());
  const [shown, setShown] = useState(ROWS_AT_A_TIME);
  const [sharing, setSharing] = useState<{ mode: Sharing; rows: Row[] }>();
  const [exporting, setExporting] = useState<Row[]>();
  const selected = matching.filter(({ summary }) => selectedIDs.has(summary.id));
  const select = (rows: Row[]) => setSelectedIDs(new Set(rows.map(({ summary }) => summary.id)));
  const settled = complete && searching.left === 0;
  useAnnouncement(settled && t("inbox.found", { number: matching.length }));

  return (
    <div class="stack tight">
      {matching.length === 0 && settled && <Empty title={t("inbox.noMatch")} />}
      {matching.length > 0 && (
        <>
          <div class="heading toolbar">
            <Choice
              label={
                selected.length > 0
                  ? t("inbox.selected", { count: selected.length })
                  : t("inbox.selectAll", { count: matching.length })
              }
              checked={selected.length === matching.length}
              onChange={(all) => select(all ? matching : [])}
            />
            <div class="actions">
              {selected.length > 0 &&
                (["grant", "handOver", "revoke"] as const).map((mode) => (
                  <button key={mode} type="button" class="quiet" onClick={() => setSharing({ mode, rows: selected })}>
                    {t(`share.${mode}`)}
                  </button>
                ))}
              <button
                type="button"
                class="quiet"
                disabled={!settled}
                onClick={() => setExporting(selected.length > 0 ? selected : matching)}
              >
                {t("common.exportCSV")}
              </button>
            </div>
          </div>
          <InboxList
            rows={matching.slice(0, shown)}
            statuses={statuses}
            selectedIDs={selectedIDs}
            onSelect={(row, on) => select(on ? [...selected, row] : selected.filter((other) => other !== row))}
            onOpen={(row) => go({ page: "inbox", id: row.summary.id })}
          />
        </>
      )}
      {matching.length > shown && (
        <button type="button" onClick={() => setShown(shown + ROWS_AT_A_TIME)}>
          {t("common.showMore")}
        </button>
      )}
      {exporting && (
        <CSVDialog
          fileName="inbox.csv"
          rows={() => inboxTable(exporting, statuses)}
          onClose={() => setExporting(undefined)}
        />
      )}
      {sharing && (
        <ShareDialog
          session={session}
          mode={sharing.mode}
          reports={sharing.rows.map(({ summary }) => summary)}
          onChanged={inbox.loaded.reload}
          onClose={() => setSharing(undefined)}
        />
      )}
    </div>
  );
}

export function Inbox(props: PageProps) {
  const inbox = useInbox(props.session);
  const { loaded, complete, searching } = inbox;
  const legacy = (loaded.value ?? []).map(({ summary }) => summary).filter((summary) => summary.legacy);
  return (
    <>
      <div class="heading">
        <Title>{t("nav.inbox")}</Title>
        <div class="actions">
          {legacy.length > 0 && <EncryptButton session={props.session} reports={legacy} reload={loaded.reload} />}
          <button type="button" onClick={() => props.go({ page: "inbox", id: "new" })}>
            {t("enter.title")}
          </button>
          <button type="button" onClick={loaded.reload}>
            {t("common.refresh")}
          </button>
        </div>
      </div>
      <Await loaded={loaded} label={t("common.decrypting")}>
        {(rows) =>
          rows.length === 0 ? (
            <Empty title={t("inbox.empty")}>{t("inbox.emptyHint")}</Empty>
          ) : (
            <>
              <InboxFilters rows={rows} statuses={inbox.statuses} filter={inbox.filter} onChange={inbox.setFilter} />
              {searching.left > 0 && <Progress label={t("inbox.searching")} done={1 - searching.left / rows.length} />}
              {searching.failed > 0 && (
                <Notice tone="warning">{t("inbox.notSearched", { count: searching.failed })}</Notice>
              )}
              <Results {...props} inbox={inbox} />
              {!complete && loaded.error === undefined && (
                <Progress label={t("inbox.loadingMore", { count: rows.length })} spoken={t("common.decrypting")} />
              )}
            </>
          )
        }
      </Await>
    </>
  );
}
