import type { OpenedItem } from "../../../client/items";
import type { Doubt } from "../../../client/report";
import type { Unopened } from "../../../crypto/format";
import type { Kind } from "../../../crypto/kinds";
import { t } from "../../../i18n";
import { formatTime } from "../../../i18n/format";

/** It stands in for content, and so is not announced as a notice would be. */
export function ItemProblem({ problem }: Unopened) {
  return <p class="notice warning">{t(`item.${problem}`)}</p>;
}

/** Warns of something that is shown, but may not be what the server says. */
export function DoubtNotice({ doubt, name }: { doubt: Doubt; name?: string }) {
  return <p class="notice warning">{t(`item.${doubt}`, { name: name ?? t("common.whistleblower") })}</p>;
}

export function Byline({ item }: { item: OpenedItem<Kind> }) {
  const author = item.unverified ? t("item.unverified") : (item.authorName ?? t("common.whistleblower"));
  return (
    <>
      <p class="hint">
        <bdi class="author">{item.mine ? t("common.you") : author}</bdi> · {formatTime(item.stored.created_at)}
      </p>
      {item.unverified && <DoubtNotice doubt="unverified_author" name={item.authorName} />}
    </>
  );
}
