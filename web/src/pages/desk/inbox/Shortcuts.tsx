import { Keyboard } from "lucide";
import { useLayoutEffect, useState } from "preact/hooks";
import { t } from "../../../i18n";
import { Dialog } from "../../../ui/dialog";
import { Choice } from "../../../ui/fields";
import { Icon } from "../../../ui/Icon";

const KEYS = { next: "j", previous: "k", open: "Enter", select: "x", search: "/", help: "?" };

/** The page may store nothing, so this lasts until it is closed. */
let areOn = true;

export const titleButtons = () => [...document.querySelectorAll<HTMLElement>(".inbox .title")];

/** Acts on a key, and reports whether it was a shortcut. */
function follow(key: string, showHelp: () => void): boolean {
  const titles = titleButtons();
  const row = document.activeElement?.closest(".inbox tr");
  const at = titles.findIndex((title) => row?.contains(title));
  if (key === KEYS.next) titles[Math.min(at + 1, titles.length - 1)]?.focus();
  else if (key === KEYS.previous) titles[Math.max(at - 1, 0)]?.focus();
  else if (key === KEYS.open && row) titles[at]?.click();
  else if (key === KEYS.select) row?.querySelector("input")?.click();
  else if (key === KEYS.search) document.querySelector<HTMLElement>(".inbox-filters input")?.focus();
  else if (key === KEYS.help) showHelp();
  else return false;
  return true;
}

/** Listens for the inbox's keys, and offers their list. */
export function Shortcuts() {
  const [isListed, setListed] = useState(false);
  const [isOn, setOn] = useState(areOn);
  useLayoutEffect(() => {
    areOn = isOn;
    if (!isOn) return;
    function pressed(event: KeyboardEvent): void {
      const isTyping = document.activeElement?.matches("input:not([type=checkbox]), textarea, select");
      const isCombined = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
      if (isTyping || isCombined || document.querySelector("dialog[open]")) return;
      if (follow(event.key, () => setListed(true))) event.preventDefault();
    }
    addEventListener("keydown", pressed);
    return () => removeEventListener("keydown", pressed);
  }, [isOn]);
  return (
    <>
      <button type="button" class="quiet inbox-shortcuts" onClick={() => setListed(true)}>
        <Icon of={Keyboard} />
        {t("inbox.keys")}
      </button>
      {isListed && (
        <Dialog title={t("inbox.keys")} onClose={() => setListed(false)}>
          <dl class="inbox-keys">
            {(Object.keys(KEYS) as (keyof typeof KEYS)[]).map((action) => (
              <div key={action}>
                <dt>
                  <kbd>{KEYS[action]}</kbd>
                </dt>
                <dd>{t(`inbox.keys.${action}`)}</dd>
              </div>
            ))}
          </dl>
          <Choice label={t("inbox.keys.on")} checked={isOn} onChange={setOn} />
          <div class="actions">
            <button type="button" onClick={() => setListed(false)}>
              {t("common.close")}
            </button>
          </div>
        </Dialog>
      )}
    </>
  );
}
