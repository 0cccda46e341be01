import { useId } from "preact/hooks";
import { language, t } from "../../i18n";
import { formatList } from "../../i18n/format";
import { Choice } from "../../ui/fields";
import { nameOfLanguage } from "../shared/staff/TextLanguage";
import { type Change, isSame, ORDER, type Path, valueAt } from "./merge";
import type { Versioned } from "./versioned";

export interface MeanwhileProps<T> {
  of: Versioned<T>;
  /** Names a setting as the form does. */
  name(path: Path): string;
  /** Words a value, or one member of a set. With undefined, a text, number or switch is worded as it is. */
  show?(value: unknown, path: Path): string | undefined;
}

/** Names one language of a text. */
export const nameInLanguage = (label: string, tag: string | undefined) =>
  tag ? t("meanwhile.inLanguage", { label, language: nameOfLanguage(tag) }) : label;

function wordPlainly(value: unknown, isSwitch: boolean): string {
  if (isSwitch) return t(value ? "meanwhile.on" : "meanwhile.off");
  if (isSame(value, undefined)) return t("meanwhile.empty");
  if (typeof value === "number") return value.toLocaleString(language);
  return typeof value === "string" ? value : t("meanwhile.changed");
}

/** Shows what others have changed under a form, and offers a choice where they changed the same thing. */
export function Meanwhile<T>({ of: settings, name, show }: MeanwhileProps<T>) {
  const id = useId();
  if (settings.changes.length === 0) return null;

  function word(value: unknown, { path, before, theirs }: Change): string {
    const one = (part: unknown) =>
      show?.(part, path) ?? wordPlainly(part, typeof before === "boolean" || typeof theirs === "boolean");
    if (path.at(-1) === ORDER) return t("meanwhile.order", { list: (value as string[]).map(one).join(", ") });
    if (!Array.isArray(value) || !Array.isArray(before) || [...value, ...before].some((x) => typeof x !== "string"))
      return one(value);
    const sentence = (key: "added" | "removed", members: unknown[], others: unknown[]) => {
      const names = members.filter((member) => !others.includes(member)).map(one);
      return names.length > 0 ? [t(`meanwhile.${key}`, { list: formatList(names) })] : [];
    };
    return [...sentence("added", value, before), ...sentence("removed", before, value)].join(" ");
  }

  function clashOf(change: Change, mine: unknown, group: string) {
    const now = valueAt(settings.value, change.path);
    const isTheirs = change.path.at(-1) === ORDER ? String(now) === String(change.theirs) : isSame(now, change.theirs);
    return (
      <fieldset>
        <legend>{t("meanwhile.both", { name: name(change.path) })}</legend>
        <Choice
          group={group}
          label={t("meanwhile.keepMine")}
          hint={word(isTheirs ? mine : now, change)}
          checked={!isTheirs}
          onChange={() => settings.choose(change, "mine")}
        />
        <Choice
          group={group}
          label={t("meanwhile.takeTheirs")}
          hint={word(change.theirs, change)}
          checked={isTheirs}
          onChange={() => settings.choose(change, "theirs")}
        />
      </fieldset>
    );
  }

  return (
    <section class="meanwhile" aria-labelledby={id} tabIndex={-1}>
      <p id={id}>
        <strong>{t("meanwhile.title")}</strong>
      </p>
      <p class="hint">{t("meanwhile.lead")}</p>
      <ul>
        {settings.changes.map((change, index) => (
          <li key={String(change.path)}>
            {change.clash ? (
              clashOf(change, change.clash.mine, `${id}-${index}`)
            ) : (
              <>
                <strong>{name(change.path)}</strong>
                <p class="written" dir="auto">
                  {word(change.theirs, change)}
                </p>
              </>
            )}
          </li>
        ))}
      </ul>
    </section>
  );
}
