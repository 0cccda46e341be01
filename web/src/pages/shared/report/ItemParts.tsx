import type { ComponentChildren } from "preact";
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

/** Warns of something that is shown, but may not be what the server says. The children say what to do about it. */
export function DoubtNotice({ doubt, name, children }: { doubt: Doubt; name?: string; children?: ComponentChildren }) {
  return (
    <p class="notice warning">
      {t(`item.${doubt}`, { name: name ?? t("common.whistleblower") })} {children}
    </p>
  );
}

/** Names an item's author, unless the key that signed it is not known to be theirs. */
export function authorOf({ mine, unverified, authorName }: OpenedItem<Kind>): string {
  if (mine) return t("common.you");
  return unverified ? t("item.unverified") : (authorName ?? t("common.whistleblower"));
}

export function Byline({ item, isNew }: { item: OpenedItem<Kind>; isNew: boolean }) {
  return (
    <>
      <p class="byline">
        <bdi class="author">{authorOf(item)}</bdi> <span>{formatTime(item.stored.created_at)}</span>{" "}
        {isNew && <span class="badge new">{t("thread.new")}</span>}
      </p>
      {item.unverified && <DoubtNotice doubt="unverified_author" name={item.authorName} />}
    </>
  );
}
