import { render } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { t } from "../../i18n";

/** Milliseconds within which three presses of Escape count as one command. */
const PRESSES_WITHIN = 1500;

let leaving = false;

// Added before any leave warning, so that it is heard first and can silence them.
addEventListener("beforeunload", (event) => leaving && event.stopImmediatePropagation(), true);

function isOver(element: Element | null, { clientX, clientY }: MouseEvent): boolean {
  const box = element?.getBoundingClientRect();
  return !!box && clientX >= box.left && clientX <= box.right && clientY >= box.top && clientY <= box.bottom;
}

/**
 * Empties the page and leaves for a blank one, which needs no network. The shortcut is Escape three times: Tor Browser
 * does not tell pages of Shift on its own, and screen readers and input methods have their own uses for it.
 */
export function QuickExit({ onExit }: { onExit(): void }) {
  const button = useRef<HTMLButtonElement>(null);

  function exit(): void {
    leaving = true;
    onExit();
    render(null, document.getElementById("app") ?? document.body);
    document.title = "";
    const leave = () => location.replace("about:blank");
    // One more press of Escape would stop the browser on its way.
    addEventListener("keyup", leave);
    leave();
  }

  useLayoutEffect(() => {
    let presses: number[] = [];
    function countPress({ key, repeat, isComposing, timeStamp }: KeyboardEvent): void {
      if (repeat) return;
      presses = [...presses, timeStamp].filter((time) => timeStamp - time < PRESSES_WITHIN);
      if (key !== "Escape" || isComposing) presses = [];
      if (presses.length > 2) exit();
    }
    // A dialog makes the button inert, and its backdrop gets the click.
    function clickThrough(event: MouseEvent): void {
      const { target } = event;
      if (target instanceof HTMLDialogElement && !isOver(target, event) && isOver(button.current, event)) exit();
    }
    addEventListener("keydown", countPress, true);
    addEventListener("click", clickThrough);
    return () => {
      removeEventListener("keydown", countPress, true);
      removeEventListener("click", clickThrough);
    };
  }, [onExit]);

  return (
    <button ref={button} type="button" class="exit" title={`${t("exit.hint")} ${t("exit.keys")}`} onClick={exit}>
      {t("exit.button")}
    </button>
  );
}
