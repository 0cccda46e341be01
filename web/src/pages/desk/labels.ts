import type { OpenedItem } from "../../client/items";
import { t } from "../../i18n";

/** A label is shown without its author, so its own text must say when they are unverified. Undefined if it does not open. */
export function labelText({ content, unverified }: OpenedItem<"label">, maxLength?: number): string | undefined {
  const text = content?.body?.slice(0, maxLength);
  return unverified ? `${t("item.unverified")}: ${text}` : text;
}
