import type { OpenedItem } from "../../client/items";
import { t } from "../../i18n";
import { plain } from "../../typed";

/** A label is shown without its author, so its own text must say when they are unverified. Undefined if it does not open. */
export function labelText({ content, unverified }: OpenedItem<"label">, maxLength?: number): string | undefined {
  const text = content?.body?.slice(0, maxLength);
  return unverified ? `${t("item.unverified")}: ${text}` : text;
}

/** The form in which labels are compared. It ignores case, spacing and invisible marks, but not accents. */
export const labelKey = (label: string) =>
  // Going by way of capitals makes one letter of "ß" and "ss", and of the two Greek sigmas.
  plain(label).replace(/\s+/g, " ").toLowerCase().toUpperCase().toLowerCase().normalize("NFC");

export const sameLabel = (one: string, other: string) => labelKey(one) === labelKey(other);

/** Keeps the first spelling of each label. */
export const distinctLabels = (labels: string[]) =>
  labels.filter((label, index) => labels.findIndex((other) => sameLabel(label, other)) === index);
