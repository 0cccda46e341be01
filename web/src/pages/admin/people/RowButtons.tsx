import type { ComponentChildren } from "preact";
import { t } from "../../../i18n";
import { Menu, type MenuItem } from "../../../ui/Menu";

interface Props {
  name: string;
  onEdit(): void;
  more: (MenuItem | false | undefined)[];
  /** Buttons that come before Edit. */
  children?: ComponentChildren;
}

/** The last cell of a row. */
export function RowButtons({ name, onEdit, more, children }: Props) {
  return (
    <td class="row-buttons">
      <div>
        {children}
        <button type="button" class="quiet" aria-label={`${t("common.edit")}: ${name}`} onClick={onEdit}>
          {t("common.edit")}
        </button>
        {more.some(Boolean) && <Menu about={name} items={more} />}
      </div>
    </td>
  );
}
