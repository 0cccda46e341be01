import { Ellipsis } from "lucide";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { t } from "../i18n";
import { Icon } from "./Icon";

export interface MenuItem {
  label: string;
  danger?: boolean;
  onSelect(): void;
}

interface Props {
  /** What the actions are about, if the page has several such menus. The button then shows only its icon. */
  about?: string;
  /** Those that are false are left out. */
  items: (MenuItem | false | undefined)[];
}

/** A "More" button that opens a list of actions. */
export function Menu({ about, items }: Props) {
  const [open, setOpen] = useState(false);
  const menu = useRef<HTMLDivElement>(null);
  const opener = useRef<HTMLButtonElement>(null);
  const list = useRef<HTMLUListElement>(null);

  function close(): void {
    setOpen(false);
    opener.current?.focus();
  }

  useLayoutEffect(() => {
    if (!open || !list.current) return;
    // It hangs from the button's end, unless that would put it off the screen.
    const { left, right } = list.current.getBoundingClientRect();
    list.current.classList.toggle("from-start", left < 0 || right > document.documentElement.clientWidth);
    const watching = new AbortController();
    const options = { signal: watching.signal };
    const closeIfOutside = ({ target }: Event) => menu.current?.contains(target as Node) || setOpen(false);
    addEventListener("pointerdown", closeIfOutside, options);
    addEventListener("focusin", closeIfOutside, options);
    addEventListener("keydown", ({ key }) => key === "Escape" && close(), options);
    return () => watching.abort();
  }, [open]);

  return (
    <div ref={menu} class="menu">
      <button
        ref={opener}
        type="button"
        class={about ? "quiet" : undefined}
        aria-label={about && `${t("common.more")}: ${about}`}
        aria-expanded={open}
        onClick={() => setOpen(!open)}
      >
        <Icon of={Ellipsis} />
        {!about && t("common.more")}
      </button>
      {open && (
        <ul ref={list}>
          {items.map(
            (item) =>
              item && (
                <li key={item.label}>
                  <button
                    type="button"
                    class={item.danger ? "danger" : undefined}
                    onClick={() => {
                      close();
                      item.onSelect();
                    }}
                  >
                    {item.label}
                  </button>
                </li>
              ),
          )}
        </ul>
      )}
    </div>
  );
}
