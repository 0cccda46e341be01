import type { Kind, Unopened } from "../crypto/format";
import { t } from "../i18n";
import { formatTime } from "../i18n/format";
import { Notice } from "../ui/feedback";
import type { OpenedItem } from "./open";

export function ItemProblem({ problem }: Unopened) {
  return <Notice tone="warning">{t(`item.${problem}`)}</Notice>;
}

export const authorOf = (item: OpenedItem<Kind>) => item.authorName ?? t("common.whistleblower");

export function Byline({ item }: { item: OpenedItem<Kind> }) {
  return (
    <p class="hint">
      <bdi class="author">{item.mine ? t("common.you") : authorOf(item)}</bdi> · {formatTime(item.stored.created_at)}
    </p>
  );
}
