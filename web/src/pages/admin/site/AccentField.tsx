import { Failure } from "../../../failure";
import { language, t } from "../../../i18n";
import { plain } from "../../../typed";
import { contrastOnLight, isColour, MIN_CONTRAST, readable } from "../../../ui/accent";
import { Field } from "../../../ui/fields";

const BUILT_IN = "#17665f";

function expanded(typed: string): string {
  const digits = plain(typed).replace(/^#/, "").toLowerCase();
  return digits && `#${digits.length === 3 ? digits.replace(/./g, "$&$&") : digits}`;
}

/** Reads a colour as people paste it: in either case, with or without its #, in three digits or six. Nothing is "". */
export function typedColour(typed = ""): string {
  const colour = expanded(typed);
  if (colour && !isColour(colour)) throw new Failure("bad_accent");
  return colour;
}

export function AccentField({ value, onChange }: { value: string; onChange(typed: string): void }) {
  const colour = expanded(value);
  const contrast = isColour(colour) ? contrastOnLight(colour) : undefined;
  const tooPale = contrast !== undefined && contrast < MIN_CONTRAST;
  const figures = { contrast: (Math.floor((contrast ?? 0) * 10) / 10).toLocaleString(language), least: MIN_CONTRAST };
  return (
    <Field
      label={t("site.accent")}
      optional
      hint={t("site.accentHint")}
      faults={["bad_accent"]}
      error={tooPale ? t("site.accentTooPale", figures) : undefined}
    >
      {(control) => (
        <div class="actions accent">
          <input
            type="color"
            aria-label={t("site.pickAccent")}
            value={isColour(colour) ? colour : BUILT_IN}
            onInput={({ currentTarget }) => onChange(currentTarget.value)}
          />
          <input
            {...control}
            class="code"
            dir="ltr"
            autocomplete="off"
            spellcheck={false}
            placeholder={BUILT_IN}
            value={value}
            onInput={({ currentTarget }) => onChange(currentTarget.value)}
          />
          {tooPale && (
            <button type="button" onClick={() => onChange(readable(colour))}>
              {t("site.darkenAccent")}
            </button>
          )}
        </div>
      )}
    </Field>
  );
}
