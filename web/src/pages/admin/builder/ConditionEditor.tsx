import { useState } from "preact/hooks";
import type { Question, Schemas } from "../../../api/types";
import { localized, t } from "../../../i18n";
import { Notice } from "../../../ui/feedback";
import { Checkboxes, Choice } from "../../../ui/fields";
import type { DeadCondition } from "./conditions";
import { whyDead } from "./describe";
import { choiceKey } from "./model";

type Condition = Schemas["Condition"];

interface Props {
  condition: Condition | undefined;
  /** The questions that it may depend on. */
  earlier: Question[];
  dead: DeadCondition | undefined;
  onChange(condition: Condition | undefined): void;
}

function choicesOf({ id, label, options }: Question) {
  if (!options) return [{ choice: { question: id }, label: localized(label) }];
  return options.map((option) => ({
    choice: { question: id, option: option.id },
    label: `${localized(label)}: ${localized(option.label)}`,
  }));
}

export function ConditionEditor({ condition, earlier, dead, onChange }: Props) {
  const [opened, setOpen] = useState(condition !== undefined);
  const open = opened || condition !== undefined;
  const available = earlier.flatMap(choicesOf).map((entry) => ({ ...entry, id: choiceKey(entry.choice) }));
  const chosen = condition?.choices.map(choiceKey) ?? [];
  if (available.length === 0 && !condition) return null;

  function choose(keys: string[]): void {
    const choices = available.filter(({ id }) => keys.includes(id)).map(({ choice }) => choice);
    onChange(choices.length > 0 ? { choices, all: condition?.all } : undefined);
  }

  function toggle(on: boolean): void {
    setOpen(on);
    if (!on) onChange(undefined);
  }

  return (
    <>
      <Choice label={t("builder.conditional")} checked={open} onChange={toggle} />
      {dead && (
        <Notice tone="warning">
          <span>{whyDead(dead)}</span>
          {chosen.some((key) => !available.some(({ id }) => id === key)) && (
            <button type="button" onClick={() => choose(chosen)}>
              {t("builder.dropMissing")}
            </button>
          )}
        </Notice>
      )}
      {open && (
        <Checkboxes
          label={t("builder.showIf")}
          hint={condition ? undefined : t("builder.alwaysShown")}
          options={available}
          value={chosen}
          onChange={choose}
        />
      )}
      {condition && chosen.length > 1 && (
        <Choice
          label={t("builder.needAll")}
          checked={condition.all ?? false}
          onChange={(all) => onChange({ ...condition, all })}
        />
      )}
    </>
  );
}
