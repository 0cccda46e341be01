import { language } from "../../../i18n";
import { fold, numberIn, termsOf } from "../../shared/staff/search";
import { nextDeadline } from "../deadlines";
import { labelKey } from "../labels";
import type { Contents } from "./contents";
import { type Head, labelsIn } from "./head";
import type { Row } from "./rows";

export const VIEWS = ["mine", "unread", "due", "overdue", "expiring", "closed"] as const;
export const ORDERS = ["activity", "newest", "oldest", "deadline", "title"] as const;

/** An empty value lets every report through. */
export interface Filter {
  query: string;
  view: (typeof VIEWS)[number] | "";
  status: string;
  channel: string;
  label: string;
  order: (typeof ORDERS)[number];
}

export const NO_FILTER: Filter = { query: "", view: "", status: "", channel: "", label: "", order: "activity" };

export const isSearch = ({ query }: Filter) => query.trim() !== "";

export const hidesReports = (filter: Filter) =>
  isSearch(filter) || Boolean(filter.view || filter.status || filter.channel || filter.label);

/** Whether the filter depends on what is written in reports, so that only the browser can apply it. */
export const needsContents = (filter: Filter) => isSearch(filter) || filter.label !== "" || filter.order === "title";

type Known = Pick<Contents, "headOf" | "textOf">;

const foldedHeads = new WeakMap<Head, string>();

function foldedHead(head: Head | undefined): string {
  if (!head) return "";
  const folded = foldedHeads.get(head) ?? fold([head.title, ...head.labels.map(({ text }) => text)].join("\n"));
  foldedHeads.set(head, folded);
  return folded;
}

const time = (value: string | undefined) => Date.parse(value ?? "") || Number.MAX_SAFE_INTEGER;

/** Sorts as the server does, where that can. */
function sorted(rows: Row[], order: Filter["order"], known: Known): Row[] {
  if (order === "title") {
    const { compare } = new Intl.Collator(language, { numeric: true });
    return rows.sort(
      (a, b) => compare(known.headOf(a)?.title ?? "", known.headOf(b)?.title ?? "") || a.number - b.number,
    );
  }
  const dateOf = (row: Row) =>
    order === "deadline" ? nextDeadline(row)?.at : order === "activity" ? row.updated_at : row.created_at;
  const direction = order === "oldest" || order === "deadline" ? 1 : -1;
  return rows
    .map((row) => ({ row, at: time(dateOf(row)) }))
    .sort((a, b) => direction * (a.at - b.at || a.row.number - b.row.number))
    .map(({ row }) => row);
}

/** Applies the part of a filter that the server can apply too. */
export const inScope = (row: Row, { view, status, channel }: Filter) =>
  (!view || row.views.includes(view)) && (!status || row.status === status) && (!channel || row.channel_id === channel);

export function applyFilter(rows: Row[], filter: Filter, known: Known): Row[] {
  const terms = termsOf(filter.query);
  const named = numberIn(filter.query);
  const label = labelKey(filter.label);
  function isFound(row: Row): boolean {
    const numbers = `${row.number}\n${row.former_number ? fold(String(row.former_number)) : ""}`;
    const holds = (term: string) =>
      numbers.includes(term) ||
      foldedHead(known.headOf(row)).includes(term) ||
      known.textOf(row)?.folded.includes(term);
    const isNamed = named && [row.number, row.former_number].map(Number).includes(named.number);
    return (isNamed ? named.others : terms).every(holds);
  }
  const matching = rows.filter(
    (row) =>
      inScope(row, filter) &&
      (!filter.label || labelsIn(known.headOf(row)).some((own) => labelKey(own) === label)) &&
      (terms.length === 0 || isFound(row)),
  );
  return sorted(matching, filter.order, known);
}
