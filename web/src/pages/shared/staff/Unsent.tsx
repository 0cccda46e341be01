import { PencilLine } from "lucide";
import { useState } from "preact/hooks";
import type { Drafts } from "../../../client/drafts";
import { t } from "../../../i18n";
import { Dialog } from "../../../ui/dialog";
import { Icon } from "../../../ui/Icon";
import { Private } from "../../../ui/layout";
import { useDraftPlaces } from "../draft";
import { viewAt } from "./address";
import type { Go } from "./views";

/** It can hold a report's only receipt, so it is discarded only on its own page, which says so. */
const ENTERED_REPORT = "inbox/new";

const titleOf = (drafts: Drafts, place: string) => drafts.titles[place] ?? t(`nav.${viewAt(place).page ?? "account"}`);

export function UnsentList({ drafts }: { drafts: Drafts }) {
  return (
    <ul class="points">
      {useDraftPlaces(drafts).map((place) => (
        <li key={place}>
          <Private>{titleOf(drafts, place)}</Private>
        </li>
      ))}
    </ul>
  );
}

/** Shows in the menu that other pages hold unsent work, and leads back to them. */
export function UnsentButton({ drafts, here, go }: { drafts: Drafts; here: string; go: Go }) {
  const [open, setOpen] = useState(false);
  const places = useDraftPlaces(drafts).filter((place) => place !== here);
  if (places.length === 0) return null;

  function resume(place: string): void {
    setOpen(false);
    go(viewAt(place));
  }

  function discard(place: string): void {
    setOpen(places.length > 1);
    drafts.discard(place);
  }

  const action = (label: string, place: string, act: (place: string) => void, kind?: string) => (
    <button
      type="button"
      class={kind}
      aria-label={`${label}: ${titleOf(drafts, place)}`}
      translate={false}
      onClick={() => act(place)}
    >
      {label}
    </button>
  );
  return (
    <>
      <button type="button" class="destination unsent" onClick={() => setOpen(true)}>
        <Icon of={PencilLine} />
        {t("unsent.count", { count: places.length })}
      </button>
      {open && (
        <Dialog title={t("unsent.title")} onClose={() => setOpen(false)}>
          <p>{t("unsent.lead")}</p>
          <ul class="rows">
            {places.map((place) => (
              <li key={place}>
                <span class="grow">
                  <Private>{titleOf(drafts, place)}</Private>
                </span>
                <div class="actions">
                  {action(t("common.continue"), place, resume)}
                  {place !== ENTERED_REPORT && action(t("unsent.discard"), place, discard, "danger")}
                </div>
              </li>
            ))}
          </ul>
          <div class="actions">
            <button type="button" onClick={() => setOpen(false)}>
              {t("common.close")}
            </button>
          </div>
        </Dialog>
      )}
    </>
  );
}
