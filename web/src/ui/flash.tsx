// Short messages that outlive the page or dialog that they are about.

import { t } from "../i18n";
import { Notice } from "./feedback";
import { useRedraw } from "./hooks";

const LIFETIME = 8000;

interface Flash {
  text: string;
  tone: "success" | "danger";
}

let shown: Flash[] = [];
let redraw = () => {};

function show(flashes: Flash[]): void {
  shown = flashes;
  redraw();
}

const remove = (gone: Flash) => show(shown.filter((other) => other !== gone));

/** Shows a confirmation for a few seconds, or a failure until it is closed. */
export function flash(text: string, tone: Flash["tone"] = "success"): void {
  const added = { text, tone };
  show([...shown.filter((other) => other.tone === "danger" && other.text !== text), added]);
  if (tone === "success") setTimeout(remove, LIFETIME, added);
}

export function Flashes() {
  redraw = useRedraw();
  return (
    <>
      {shown.map((one) => (
        <Notice key={one.text} tone={one.tone}>
          {one.text}
          {one.tone === "danger" && (
            <button type="button" onClick={() => remove(one)}>
              {t("common.close")}
            </button>
          )}
        </Notice>
      ))}
    </>
  );
}
