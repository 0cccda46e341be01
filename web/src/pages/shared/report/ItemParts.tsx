import type { OpenedItem } from "../../../client/open";
import type { Kind, Unopened } from "../../../crypto/format";
import { t } from "../../../i18n";
import { formatTime } from "../../../i18n/format";

/** It stands in for content, and so is not announced as a notice would be. */
export function ItemProblem({ problem }: Unopened) {
  return <p class="notice warning">{t(`item.${problem}`)}</p>;
}

export const authorOf = (item: OpenedItem<Kind>) => item.authorName ?? t("common.whistleblower");

export function Byline({ item }: { item: OpenedItem<Kind> }) {
  return (
    <p class="hint">
      <bdi class="author">{item.mine ? t("common.you") : authorOf(item)}</bdi> · {formatTime(item.stored.created_at)}
    </p>
  );
}
