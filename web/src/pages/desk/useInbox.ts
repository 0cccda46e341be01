import { useLayoutEffect, useState } from "preact/hooks";
import type { Session } from "../../client/session";
import { language } from "../../i18n";
import { useLoad, useOwned } from "../../ui/hooks";
import { loadStatuses } from "../shared/staff/statuses";
import { applyFilter, type Filter, NO_FILTER } from "./filter";
import { fetchText, loadRows, type Row, textOf } from "./rows";

/** Hides Tor's round trips without crowding out what the person opens meanwhile. */
const FETCHES_AT_ONCE = 4;

/** Keeps the filter while a report is open. */
const lastFilters = new WeakMap<Session, Filter>();

/** Fetches the text of every row that lacks it, while active. One that fails does not stop the others. */
function useSearchIndex(session: Session, rows: Row[] | undefined, active: boolean) {
  const [state, setState] = useState({ left: 0, failed: 0 });
  // It starts before the page is painted, which would otherwise say that nothing matches.
  useLayoutEffect(() => {
    const missing = active ? (rows ?? []).filter((row) => textOf(session, row) === undefined) : [];
    const progress = { left: missing.length, failed: 0 };
    let current = true;
    async function lane() {
      for (let row = missing.shift(); row && current; row = missing.shift()) {
        await fetchText(session, row).catch(() => progress.failed++);
        progress.left--;
        if (current) setState({ ...progress });
      }
    }
    setState({ ...progress });
    for (let i = 0; i < FETCHES_AT_ONCE; i++) void lane();
    return () => {
      current = false;
    };
  }, [session, rows, active, language]);
  return state;
}

export function useInbox(session: Session) {
  const [rows, setRows] = useState<Row[]>();
  const [complete, setComplete] = useState(false);
  const [filter, setFilter] = useState(lastFilters.get(session) ?? NO_FILTER);
  const loading = useOwned(
    () => ({ current: new AbortController() }),
    ({ current }) => current.abort(),
  );
  const statuses = useLoad(() => loadStatuses(session));
  const loaded = useLoad(async () => {
    loading.current.abort();
    loading.current = new AbortController();
    setComplete(false);
    await loadRows(session, loading.current.signal, setRows);
    setComplete(true);
  });
  const searching = useSearchIndex(session, rows, filter.query.trim() !== "");
  lastFilters.set(session, filter);
  return {
    loaded: { ...loaded, value: rows },
    complete,
    statuses: statuses.value ?? [],
    filter,
    setFilter,
    searching,
    matching: applyFilter(rows ?? [], filter, (row) => textOf(session, row)),
  };
}
