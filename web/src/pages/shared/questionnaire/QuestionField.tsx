import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Text } from "../../../api/types";
import type { Uploads } from "../../../client/transfer/uploads";
import { newID } from "../../../crypto/format";
import { languageOf, localized, t } from "../../../i18n";
import { Checkboxes, Choice, FieldGroup, type Labelled, Radios, Select, TextField } from "../../../ui/fields";
import { useFocusOnAdded } from "../../../ui/focus";
import { FilePicker } from "../report/FilePicker";
import { type Asked, MAX_ENTRIES, type Value, type Values } from "./answers";

/** More options than this go in a drop-down list. */
const MAX_RADIOS = 12;

/** What all the fields of one form share. */
export interface Filling {
  values: Values;
  set(path: string, value: Value): void;
  showProblems?: boolean;
  /** The language of the questionnaire's texts, if not the reader's. */
  language?: string;
  /** Undefined in a preview, which takes no files. */
  uploads: Uploads | undefined;
}

interface Props {
  asked: Asked;
  filling: Filling;
}

function Group({ asked: { question, path, entries }, filling, texts }: Props & { texts: Labelled }) {
  const keys = entries.map(({ key }) => key);
  return (
    <FieldGroup {...texts} optional={texts.optional && question.repeatable}>
      <div ref={useFocusOnAdded(entries.length)} class="stack tight">
        {entries.map(({ key, asked }, index) => (
          <div key={key} class="entry stack">
            {question.repeatable && (
              <div class="heading">
                <strong>{t("form.entry", { number: index + 1 })}</strong>
                <button
                  type="button"
                  class="quiet"
                  aria-label={t("form.removeEntry", { number: index + 1 })}
                  onClick={() =>
                    filling.set(
                      path,
                      keys.filter((other) => other !== key),
                    )
                  }
                >
                  {t("common.remove")}
                </button>
              </div>
            )}
            <QuestionFields asked={asked} filling={filling} />
          </div>
        ))}
        {question.repeatable && entries.length < MAX_ENTRIES && (
          <div class="actions">
            <button type="button" onClick={() => filling.set(path, [...keys, newID()])}>
              {t("form.addEntry")}
            </button>
          </div>
        )}
      </div>
    </FieldGroup>
  );
}

interface ClearProps {
  label: string;
  /** Undefined while there is nothing to take back. */
  onClear: (() => void) | undefined;
  children: ComponentChildren;
}

/** Adds a way to take an answer back, to a control that has none of its own in every browser. */
function Clearable({ label, onClear, children }: ClearProps) {
  // A date that is half typed has no value to empty, so its control is made anew.
  const [round, setRound] = useState(0);
  function clear(): void {
    onClear?.();
    setRound(round + 1);
  }
  return (
    <div class="clearable">
      <div key={round}>{children}</div>
      {onClear && (
        <button type="button" class="quiet" aria-label={`${t("form.clear")}: ${label}`} onClick={clear}>
          {t("form.clear")}
        </button>
      )}
    </div>
  );
}

const INPUTS = {
  number: { inputMode: "decimal" },
  email: { inputMode: "email" },
  date: { type: "date", max: "9999-12-31" },
} as const;

function QuestionField({ asked, filling }: Props) {
  const { question, path, problem } = asked;
  const { language, uploads } = filling;
  const word = (text: Text | undefined) => localized(text, language);
  const texts = {
    label: word(question.label),
    lang: languageOf(question.label, language),
    hint: word(question.hint),
    optional: !question.required,
    error: filling.showProblems ? problem : undefined,
  };
  const value = filling.values[path];
  const onChange = (changed: Value) => filling.set(path, changed);
  const typed = { ...texts, value: typeof value === "string" ? value : "", onChange };
  const options = (question.options ?? []).map(({ id, label }) => ({ id, label: word(label) }));
  const clear = question.required ? undefined : () => onChange("");
  switch (question.type) {
    case "group":
      return <Group asked={asked} filling={filling} texts={texts} />;
    case "files":
      return (
        <FieldGroup {...texts}>
          {uploads ? (
            <FilePicker uploads={uploads} question={path} />
          ) : (
            <div class="drop hint">{t("upload.choose")}</div>
          )}
        </FieldGroup>
      );
    case "consent":
      return (
        <FieldGroup {...texts} label="" optional={false}>
          <Choice label={texts.label} lang={texts.lang} checked={value === true} onChange={onChange} />
        </FieldGroup>
      );
    case "multiple_choice":
      return <Checkboxes {...texts} options={options} value={Array.isArray(value) ? value : []} onChange={onChange} />;
    case "single_choice":
      return options.length > MAX_RADIOS ? (
        <Select {...typed} options={[{ id: "", label: "" }, ...options]} />
      ) : (
        <Clearable label={texts.label} onClear={value ? clear : undefined}>
          <Radios {...typed} options={options} />
        </Clearable>
      );
    case "number":
    case "email":
      return <TextField {...typed} input={INPUTS[question.type]} />;
    case "date":
      return (
        <Clearable label={texts.label} onClear={clear}>
          <TextField {...typed} input={INPUTS.date} />
        </Clearable>
      );
    default:
      return <TextField {...typed} rows={question.type === "long_text" ? 8 : undefined} />;
  }
}

export function QuestionFields({ asked, filling }: { asked: Asked[]; filling: Filling }) {
  return (
    <>
      {asked.map((one) => (
        <QuestionField key={one.path} asked={one} filling={filling} />
      ))}
    </>
  );
}
