import { language, t } from "../../../i18n";

/** How many things wait on a page, beside its name in the menu. */
export function Waiting({ count }: { count: number | undefined }) {
  if (!count) return null;
  return (
    <span class="waiting">
      <span aria-hidden="true">{count.toLocaleString(language)}</span>
      <span class="unseen">{t("nav.waiting", { count })}</span>
    </span>
  );
}
