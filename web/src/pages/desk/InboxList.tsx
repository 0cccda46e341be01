import { useMemo, useRef } from "preact/hooks";
import { language } from "../../i18n";
import { Contained } from "../../ui/feedback";
import type { Option } from "../../ui/fields";
import { useGradually } from "../../ui/hooks";
import { statusName } from "../shared/staff/statuses";
import { InboxRow } from "./InboxRow";
import type { Row } from "./rows";

/** As many as a slow phone can draw and lay out without seeming stuck. */
const ROWS_PER_FRAME = 4;

interface Actions {
  onSelect(row: Row, selected: boolean): void;
  onOpen(row: Row): void;
}

/** Draws a row again only when what it shows has changed. */
function Entry({ row, status, selected, ...actions }: Actions & { row: Row; status: string; selected: boolean }) {
  const latest = useRef(actions);
  latest.current = actions;
  return useMemo(
    () => (
      <li>
        <Contained>
          <InboxRow
            row={row}
            status={status}
            selected={selected}
            onSelect={(on) => latest.current.onSelect(row, on)}
            onOpen={() => latest.current.onOpen(row)}
          />
        </Contained>
      </li>
    ),
    [row, status, selected, language],
  );
}

interface Props extends Actions {
  rows: Row[];
  statuses: Option[];
  selectedIDs: Set<string>;
}

/** Lists rows from the top down, a few more in each frame. */
export function InboxList({ rows, statuses, selectedIDs, ...actions }: Props) {
  const count = useGradually(rows.length, ROWS_PER_FRAME);
  return (
    <ul class="inbox" aria-busy={count < rows.length}>
      {rows.slice(0, count).map((row) => (
        <Entry
          key={row.summary.id}
          row={row}
          status={statusName(statuses, row.summary.status)}
          selected={selectedIDs.has(row.summary.id)}
          {...actions}
        />
      ))}
    </ul>
  );
}
