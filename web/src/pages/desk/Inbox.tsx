import "../../ui/styles/inbox.css";
import { ChevronLeft, ChevronRight, RefreshCw } from "lucide";
import { useLayoutEffect, useState } from "preact/hooks";
import type { Session } from "../../client/session";
import { language, t } from "../../i18n";
import { useAnnouncement } from "../../ui/announce";
import { Empty, ErrorNotice, Notice, Progress } from "../../ui/feedback";
import { Icon } from "../../ui/Icon";
import { usePolling } from "../../ui/polling";
import { useTask } from "../../ui/task";
import { PageHeading } from "../shared/staff/PageHeading";
import type { PageProps } from "../shared/staff/views";
import { Filters, Views } from "./inbox/Filters";
import { hidesReports, isSearch, NO_FILTER, needsContents } from "./inbox/filter";
import { ROWS_PER_PAGE, type Row } from "./inbox/rows";
import { Shortcuts, titleButtons } from "./inbox/Shortcuts";
import { type InboxState, type Screen, useInbox } from "./inbox/state";
import { Table } from "./inbox/Table";
import { Toolbar } from "./inbox/Toolbar";
import { EncryptDialog } from "./Legacy";

function EncryptImported({ session, inbox }: { session: Session; inbox: InboxState }) {
  const task = useTask();
  const [reports, setReports] = useState<Row[]>();
  const count = Number(inbox.overview?.counts?.legacy);
  const list = () =>
    task.run(async ({ signal }) =>
      setReports((await inbox.fetchMatches({ signal }, NO_FILTER)).filter(({ legacy }) => legacy)),
    );
  return (
    <>
      {count > 0 && (
        <button type="button" aria-disabled={task.busy} onClick={list}>
          {t("legacy.encrypt", { count })}
        </button>
      )}
      <ErrorNotice error={task.error} />
      {reports && (
        <EncryptDialog
          session={session}
          reports={reports}
          reload={inbox.refresh}
          onClose={() => setReports(undefined)}
        />
      )}
    </>
  );
}

function Pager({ inbox, screen: { rows, offset, total } }: { inbox: InboxState; screen: Screen }) {
  if (offset === 0 && total <= ROWS_PER_PAGE) return null;
  const step = (by: number) => {
    const isPossible = by < 0 ? offset > 0 : offset + by < total;
    const turn = () => {
      inbox.showFrom(offset + by);
      document.querySelector<HTMLElement>("main h1")?.focus();
    };
    return { disabled: !isPossible, onClick: turn };
  };
  return (
    <div class="actions inbox-pager">
      <span>{t("inbox.range", { first: offset + 1, last: offset + rows.length, total })}</span>
      <button type="button" class="quiet" {...step(-ROWS_PER_PAGE)}>
        <Icon of={ChevronLeft} mirrored />
        {t("inbox.previous")}
      </button>
      <button type="button" class="quiet" {...step(ROWS_PER_PAGE)}>
        {t("inbox.next")}
        <Icon of={ChevronRight} mirrored />
      </button>
    </div>
  );
}

/** Says where the rows on show are not the whole answer to the filter. */
function Caveats({ inbox }: { inbox: InboxState }) {
  const { filter, gaps, dropped } = inbox;
  const isReading = needsContents(filter) && !inbox.isSettled && inbox.error === undefined;
  return (
    <>
      {dropped && <Notice>{t(`inbox.dropped.${dropped}`)}</Notice>}
      {isReading && (
        <Progress label={t(isSearch(filter) ? "inbox.searching" : "common.decrypting")} done={inbox.progress} />
      )}
      {gaps.missing > 0 && <Notice tone="warning">{t("inbox.notSearched", { count: gaps.missing })}</Notice>}
      {gaps.long > 0 && (
        <Notice>
          {t("inbox.tooLong", { count: gaps.long })}
          <button type="button" onClick={() => inbox.searchInFull()}>
            {t("inbox.searchInFull")}
          </button>
        </Notice>
      )}
    </>
  );
}

/** Goes back to the row that was opened, or to the one that has taken its place. */
function useReturnToPlace(inbox: InboxState): void {
  const [place] = useState(inbox.place);
  const rows = inbox.screen?.rows ?? [];
  const found = rows.findIndex(({ id }) => id === place?.id);
  const [hasReturned] = useState({ once: false });
  useLayoutEffect(() => {
    // Later, the focus moves only if its row has gone.
    if (!place || (hasReturned.once && (found >= 0 || !document.activeElement?.matches("body, .inbox tbody")))) return;
    titleButtons()[found >= 0 ? found : Math.min(place.index, rows.length - 1)]?.focus({ preventScroll: true });
    if (!hasReturned.once) scrollTo(0, place.scrollY);
    hasReturned.once = true;
    inbox.place = undefined;
  }, [found >= 0]);
}

export function Inbox({ session, go }: PageProps) {
  const inbox = useInbox(session);
  const { screen, overview, filter, isSettled, behind } = inbox;
  useLayoutEffect(() => inbox.open(), [inbox, language]);
  useReturnToPlace(inbox);
  usePolling(() => inbox.poll(() => document.querySelector(".inbox tbody:is(:hover, :focus-within)") !== null));
  useAnnouncement(isSettled && screen && t("inbox.found", { number: screen.total }));
  const isEmpty = (overview?.counts?.all ?? screen?.total) === 0 && screen?.rows.length === 0 && !hidesReports(filter);

  function open({ id }: Row): void {
    inbox.place = { id, index: inbox.screen?.rows.findIndex((row) => row.id === id) ?? 0, scrollY };
    go({ page: "inbox", id });
  }

  return (
    <div class="inbox-page">
      <PageHeading title={t("nav.inbox")}>
        <button type="button" class={behind ? "quiet behind" : "quiet"} onClick={inbox.refresh}>
          <Icon of={RefreshCw} />
          {t(behind ? `inbox.behind.${behind}` : "common.refresh")}
        </button>
        <EncryptImported session={session} inbox={inbox} />
        <button type="button" onClick={() => go({ page: "inbox", id: "new" })}>
          {t("enter.title")}
        </button>
      </PageHeading>
      <ErrorNotice error={inbox.error} onRetry={inbox.refresh} />
      {!overview && inbox.error === undefined && <Progress label={t("common.loading")} />}
      {overview && (
        <div class={isEmpty ? undefined : "inbox-layout"}>
          {!isEmpty && <Views inbox={inbox} />}
          <div class="inbox-list">
            {!isEmpty && <Filters inbox={inbox} />}
            <Toolbar session={session} inbox={inbox} />
            <Caveats inbox={inbox} />
            {isEmpty && <Empty title={t("inbox.empty")}>{t("inbox.emptyHint")}</Empty>}
            {!isEmpty && isSettled && screen?.rows.length === 0 && <Empty title={t("inbox.noMatch")} />}
            {screen && screen.rows.length > 0 && (
              <Table inbox={inbox} rows={screen.rows} ownID={session.userID} onOpen={open} />
            )}
            {!isEmpty && (
              <div class="heading">
                <Shortcuts />
                {screen && <Pager inbox={inbox} screen={screen} />}
              </div>
            )}
          </div>
        </div>
      )}
    </div>
  );
}
