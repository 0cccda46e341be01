import { t } from "../../../i18n";
import type { Draft } from "../../shared/draft";

/** Says that a closed dialog still holds a text. */
export function HeldText({ draft }: { draft: Draft<string> }) {
  if (!draft.held) return null;
  return (
    <p class="hint">
      {t("report.textHeld")}{" "}
      <button type="button" class="link" onClick={draft.clear}>
        {t("unsent.discard")}
      </button>
    </p>
  );
}
