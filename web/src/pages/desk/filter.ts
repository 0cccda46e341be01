import { language } from "../../i18n";
import { fold, numberIn, termsOf } from "../shared/staff/search";
import { expiresSoon, hasOneReader, nextDeadline } from "./deadlines";
import type { Row } from "./rows";

export const NEEDS = {
  unread: ({ summary }) => summary.unread,
  due: ({ summary }) => (nextDeadline(summary)?.state ?? "later") !== "later",
  overdue: ({ summary }) => nextDeadline(summary)?.state === "overdue",
  expiring: ({ summary }) => expiresSoon(summary),
  oneReader: ({ summary }) => hasOneReader(summary),
} satisfies Record<string, (row: Row) => boolean>;

const time = (value: string | undefined) => Date.parse(value ?? "") || Number.MAX_SAFE_INTEGER;

export const ORDERS = {
  activity: (a, b) => time(b.summary.updated_at) - time(a.summary.updated_at),
  newest: (a, b) => time(b.summary.created_at) - time(a.summary.created_at),
  oldest: (a, b) =>
    time(a.summary.created_at) - time(b.summary.created_at) || Number(a.summary.number) - Number(b.summary.number),
  deadline: (a, b) => time(nextDeadline(a.summary)?.at) - time(nextDeadline(b.summary)?.at),
  title: (a, b) => (a.title ?? "").localeCompare(b.title ?? "", language, { numeric: true }),
} satisfies Record<string, (a: Row, b: Row) => number>;

/** An empty value lets every report through. */
export interface Filter {
  query: string;
  status: string;
  channel: string;
  label: string;
  need: keyof typeof NEEDS | "";
  order: keyof typeof ORDERS;
}

export const NO_FILTER: Filter = { query: "", status: "", channel: "", label: "", need: "", order: "activity" };

export function applyFilter(rows: Row[], filter: Filter, textOf: (row: Row) => string | undefined): Row[] {
  const terms = termsOf(filter.query);
  const named = numberIn(filter.query);
  function isFound(row: Row): boolean {
    const heading = fold([row.summary.number, row.summary.former_number, row.title, ...row.labels].join("\n"));
    const holds = (term: string) => heading.includes(term) || textOf(row)?.includes(term);
    const isNamed = named && [row.summary.number, row.summary.former_number].map(Number).includes(named.number);
    return (isNamed ? named.others : terms).every(holds);
  }
  return rows
    .filter(
      (row) =>
        (!filter.status || row.summary.status === filter.status) &&
        (!filter.channel || row.summary.channel_id === filter.channel) &&
        (!filter.label || row.labels.includes(filter.label)) &&
        (!filter.need || NEEDS[filter.need](row)) &&
        (terms.length === 0 || isFound(row)),
    )
    .sort(ORDERS[filter.order]);
}
