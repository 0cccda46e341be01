import "../../../ui/styles/people.css";
import type { ComponentChildren } from "preact";
import { t } from "../../../i18n";

interface Props {
  label: string;
  columns: string[];
  /** Adds a last column for {@link RowButtons}. */
  withButtons?: boolean;
  children: ComponentChildren;
}

/** A table whose rows fold into a few lines each on a phone. */
export function Records({ label, columns, withButtons, children }: Props) {
  return (
    <table class="table records" aria-label={label}>
      <thead>
        <tr>
          {columns.map((column) => (
            <th key={column} scope="col">
              {column}
            </th>
          ))}
          {withButtons && (
            <th scope="col">
              <span class="unseen">{t("people.actions")}</span>
            </th>
          )}
        </tr>
      </thead>
      <tbody>{children}</tbody>
    </table>
  );
}
