import { ListFilter, X } from "lucide";
import { useState } from "preact/hooks";
import { language, localized, t } from "../../../i18n";
import { type Option, Select, TextField } from "../../../ui/fields";
import { Icon } from "../../../ui/Icon";
import { statusOptions } from "../../shared/staff/statuses";
import { sameLabel } from "../labels";
import { hidesReports, NO_FILTER, ORDERS, VIEWS } from "./filter";
import type { InboxState } from "./state";

export function Views({ inbox }: { inbox: InboxState }) {
  const counts = inbox.overview?.counts;
  return (
    <ul class="inbox-views" aria-label={t("inbox.views")}>
      {(["", ...VIEWS] as const).map((view) => {
        const count = counts && Number((view ? counts.views?.[view] : counts.all) ?? 0);
        return (
          <li key={view}>
            <button type="button" aria-pressed={view === inbox.filter.view} onClick={() => inbox.setFilter({ view })}>
              {t(`inbox.view.${view || "all"}`)}{" "}
              <span class={view === "overdue" && count ? "overdue" : undefined}>{count?.toLocaleString(language)}</span>
            </button>
          </li>
        );
      })}
    </ul>
  );
}

export function Filters({ inbox }: { inbox: InboxState }) {
  const { filter, overview } = inbox;
  const [isUnfolded, setUnfolded] = useState(false);
  const channels = (overview?.channels ?? []).map(({ id, name }) => ({ id, label: localized(name) }));
  // The chosen label keeps its spelling, so that the list can show it as chosen.
  const labels = () => inbox.labels.map((label) => (sameLabel(label, filter.label) ? filter.label : label));
  const select = (name: "status" | "channel" | "label" | "order", options: Option[]) => (
    <div
      class={filter[name] === NO_FILTER[name] ? undefined : "active"}
      onFocusIn={name === "label" ? () => inbox.listLabels() : undefined}
    >
      <Select
        label={t(`inbox.filter.${name}`)}
        options={name === "order" ? options : [{ id: "", label: t("inbox.filter.all") }, ...options]}
        value={filter[name]}
        onChange={(value) => inbox.setFilter({ [name]: value })}
      />
    </div>
  );
  return (
    <search class="inbox-filters">
      <TextField
        label={t("inbox.search")}
        value={filter.query}
        onChange={(query) => inbox.setFilter({ query })}
        input={{ type: "search", maxLength: 500, placeholder: t("inbox.searchHint") }}
      />
      <button type="button" aria-expanded={isUnfolded} onClick={() => setUnfolded(!isUnfolded)}>
        <Icon of={ListFilter} />
        {t("inbox.filters")}
      </button>
      {select("status", statusOptions(overview?.statuses ?? []))}
      {(channels.length > 1 || filter.channel) && select("channel", channels)}
      {(Number(overview?.counts?.labelled) > 0 || filter.label) &&
        select(
          "label",
          labels().map((label) => ({ id: label, label })),
        )}
      {select(
        "order",
        ORDERS.map((id) => ({ id, label: t(`inbox.order.${id}`) })),
      )}
    </search>
  );
}

export function ClearFilters({ inbox }: { inbox: InboxState }) {
  if (!hidesReports(inbox.filter)) return null;
  return (
    <button type="button" class="quiet" onClick={() => inbox.setFilter({ ...NO_FILTER, order: inbox.filter.order })}>
      <Icon of={X} />
      {t("inbox.clearFilters")}
    </button>
  );
}
