import { t } from "../../i18n";

type Action = "edit" | "export" | "removeTOTP" | "reset" | "delete";

/** The buttons at the end of a row. An action without a function is left out. */
export function RowActions({ name, actions }: { name: string; actions: Partial<Record<Action, () => void>> }) {
  const offered = (Object.keys(actions) as Action[]).filter((action) => actions[action]);
  return (
    <div class="actions">
      {offered.map((action) => (
        <button
          key={action}
          type="button"
          class="quiet"
          aria-label={`${t(`common.${action}`)}: ${name}`}
          onClick={actions[action]}
        >
          {t(`common.${action}`)}
        </button>
      ))}
    </div>
  );
}
