import { useLayoutEffect } from "preact/hooks";
import { t } from "../../../i18n";
import { Notice } from "../../../ui/feedback";
import { flash } from "../../../ui/flash";
import { useDraft } from "../../shared/draft";
import type { NewDraft } from "./creation";

interface Props {
  /** The name of the dialog's draft. */
  draft: string;
  /** What the draft is about. */
  label: string;
  /** For the draft of something new, all that the server has of that kind. */
  stored?: { id: string }[];
  onContinue(): void;
}

/** Offers to go on with a dialog that was left unsaved, as at the idle lock. Show it only while no dialog is open. */
export function Unsaved({ draft: name, label, stored, onContinue }: Props) {
  const draft = useDraft<NewDraft<unknown> | null>(name, null);
  const triedID = draft.value?.id;
  const wasStored = stored?.some(({ id }) => id === triedID);
  useLayoutEffect(() => {
    if (!wasStored) return;
    draft.clear();
    flash(t("people.wasSaved", { label }));
  }, [wasStored]);
  if (!draft.held || wasStored) return null;
  return (
    <Notice>
      <span class="grow">{t(triedID ? "people.unconfirmed" : "people.unsaved", { label })}</span>
      <button type="button" class="quiet" aria-label={`${t("common.continue")}: ${label}`} onClick={onContinue}>
        {t("common.continue")}
      </button>
      <button type="button" class="quiet" aria-label={`${t("unsent.discard")}: ${label}`} onClick={draft.clear}>
        {t("unsent.discard")}
      </button>
    </Notice>
  );
}
