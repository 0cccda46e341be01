import { localized, t } from "../../i18n";
import { type Option, Select, TextField } from "../../ui/fields";
import { type Filter, NEEDS, ORDERS } from "./filter";
import type { Row } from "./rows";

interface Props {
  rows: Row[];
  statuses: Option[];
  filter: Filter;
  onChange(filter: Filter): void;
}

const keys = <T extends object>(object: T) => Object.keys(object) as (keyof T & string)[];

export function InboxFilters({ rows, statuses, filter, onChange }: Props) {
  const channels = new Map(rows.map(({ summary }) => [summary.channel_id, localized(summary.channel_name)]));
  const labels = [...new Set(rows.flatMap((row) => row.labels))].sort();
  const select = (name: Exclude<keyof Filter, "query">, options: Option[]) => (
    <Select
      label={t(`inbox.filter.${name}`)}
      options={name === "order" ? options : [{ id: "", label: t("inbox.filter.all") }, ...options]}
      value={filter[name]}
      onChange={(value) => onChange({ ...filter, [name]: value })}
    />
  );
  return (
    <search class="filters">
      <TextField
        label={t("inbox.search")}
        value={filter.query}
        onChange={(query) => onChange({ ...filter, query })}
        input={{ type: "search", maxLength: 500, placeholder: t("inbox.searchHint") }}
      />
      {select(
        "need",
        keys(NEEDS).map((id) => ({ id, label: t(`inbox.need.${id}`) })),
      )}
      {select("status", statuses)}
      {channels.size > 1 &&
        select(
          "channel",
          [...channels].map(([id, label]) => ({ id, label })),
        )}
      {(labels.length > 0 || filter.label) &&
        select(
          "label",
          labels.map((label) => ({ id: label, label })),
        )}
      {select(
        "order",
        keys(ORDERS).map((id) => ({ id, label: t(`inbox.order.${id}`) })),
      )}
    </search>
  );
}
