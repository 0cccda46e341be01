import { type ComponentChildren, createContext, type InputHTMLAttributes } from "preact";
import { useContext, useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Attempt } from "../api/attempt";
import { hasCode } from "../failure";
import { language, t } from "../i18n";
import { parseWholeNumber } from "../typed";
import { ErrorNotice } from "./feedback";
import type { Task } from "./task";

/** Keeps what is typed out of form history, saved sessions, and spelling and translation services. */
export const unrecorded = {
  autocomplete: "off",
  // In lower case it would set the property, which takes any text for true.
  autoCorrect: "off",
  autocapitalize: "off",
  spellcheck: false,
  translate: false,
  writingsuggestions: "false",
  "data-gramm": "false",
} as const;

/** The error that a form ended with, and the id of the notice that shows it. */
const FormError = createContext<{ error?: unknown; id?: string }>({});

interface Blamable {
  /** The codes of the form's errors that are about this field. */
  faults?: string[];
}

/** Returns the attributes that tie a control to its help, and to the form's error if that is about it. */
function useDescription({ faults = [], error }: Blamable & { error?: string }, helpID?: string) {
  const form = useContext(FormError);
  const blamed = hasCode(form.error, ...faults);
  return {
    "aria-describedby": blamed ? `${form.id} ${helpID ?? ""}` : helpID,
    "aria-invalid": blamed || Boolean(error),
  };
}

export interface Labelled extends Blamable {
  label: string;
  /** The language of the label, hint and options, if the site wrote them. */
  lang?: string;
  hint?: string;
  error?: string;
  optional?: boolean;
}

function Label({ label, optional }: Labelled) {
  return (
    <>
      {label}
      {optional && (
        <>
          {" "}
          <bdi class="optional" lang={language}>
            {t("common.optional")}
          </bdi>
        </>
      )}
    </>
  );
}

function Help({ id, hint, error, lang }: Labelled & { id: string }) {
  return (
    <div id={id} class="help">
      {hint && (
        <p class="hint written" lang={lang}>
          {hint}
        </p>
      )}
      {error && <p class="field-error">{error}</p>}
    </div>
  );
}

type Control = ReturnType<typeof useDescription> & { id: string };

/** Ties a label, a hint and an error to one control. */
export function Field({ children, ...texts }: Labelled & { children: (control: Control) => ComponentChildren }) {
  const id = useId();
  const description = useDescription(texts, `${id}-help`);
  return (
    <div class="field">
      <label for={id} lang={texts.lang}>
        <Label {...texts} />
      </label>
      <Help id={`${id}-help`} {...texts} />
      {children({ id, ...description })}
    </div>
  );
}

/** Like {@link Field}, for several controls. */
export function FieldGroup({ children, ...texts }: Labelled & { children: ComponentChildren }) {
  const id = useId();
  const description = useDescription(texts, id);
  return (
    <fieldset
      class="field"
      aria-describedby={description["aria-describedby"]}
      data-invalid={description["aria-invalid"]}
    >
      {texts.label && (
        <legend lang={texts.lang}>
          <Label {...texts} />
        </legend>
      )}
      <Help id={id} {...texts} />
      {children}
    </fieldset>
  );
}

interface TextProps extends Labelled {
  value: string;
  onChange(value: string): void;
  /** Makes it a text area of this height. */
  rows?: number;
  placeholder?: string;
  input?: InputHTMLAttributes<HTMLInputElement>;
}

export function TextField({ value, onChange, rows, placeholder, input, ...texts }: TextProps) {
  const shared = {
    ...unrecorded,
    dir: "auto",
    placeholder,
    value,
    onInput: (event: { currentTarget: { value: string } }) => onChange(event.currentTarget.value),
  } as const;
  return (
    <Field {...texts}>
      {(control) =>
        rows ? <textarea {...shared} {...control} rows={rows} /> : <input {...shared} {...control} {...input} />
      }
    </Field>
  );
}

interface NumberProps extends Labelled {
  value: number | undefined;
  onChange(value: number | undefined): void;
  max: number;
}

// Taking a pattern away would leave an empty one, which no number matches.
const ACCEPT = ".*";
const REFUSE = "(?!)";

/** A whole number from 1 up. Empty is undefined. It is a text field, since a number field drops other scripts' digits. */
export function NumberField({ value, onChange, max, ...texts }: NumberProps) {
  const [typed, setTyped] = useState("");
  const numberIn = (text: string) => parseWholeNumber(text) || undefined;
  const shown = numberIn(typed) === (value || undefined) ? typed : String(value || "");
  const fits = value !== undefined && value >= 1 && value <= max;
  return (
    <TextField
      {...texts}
      value={shown}
      onChange={(text) => {
        setTyped(text);
        onChange(numberIn(text));
      }}
      input={{ inputMode: "numeric", required: !texts.optional, min: 1, max, pattern: fits ? ACCEPT : REFUSE }}
    />
  );
}

interface ChoiceProps extends Blamable {
  label: ComponentChildren;
  lang?: string;
  hint?: string;
  checked: boolean;
  onChange(checked: boolean): void;
  /** Makes it a radio button of this group, instead of a checkbox. */
  group?: string;
}

export function Choice({ label, lang, hint, checked, onChange, group, faults }: ChoiceProps) {
  return (
    <label class="choice">
      <input
        {...useDescription({ faults })}
        type={group ? "radio" : "checkbox"}
        name={group}
        autocomplete="off"
        checked={checked}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />
      <span lang={lang}>
        {label}
        {hint && <span class="hint">{hint}</span>}
      </span>
    </label>
  );
}

export interface Option {
  id: string;
  label: string;
  hint?: string;
}

interface OptionsProps<Value> extends Labelled {
  options: Option[];
  value: Value;
  onChange(value: Value): void;
}

export function Checkboxes({ options, value, onChange, ...texts }: OptionsProps<string[]>) {
  return (
    <FieldGroup {...texts}>
      {options.map(({ id, label, hint }) => (
        <Choice
          key={id}
          label={label}
          lang={texts.lang}
          hint={hint}
          checked={value.includes(id)}
          onChange={(checked) => onChange(checked ? [...value, id] : value.filter((other) => other !== id))}
        />
      ))}
    </FieldGroup>
  );
}

export function Radios({ options, value, onChange, ...texts }: OptionsProps<string>) {
  const group = useId();
  return (
    <FieldGroup {...texts}>
      {options.map(({ id, label, hint }) => (
        <Choice
          key={id}
          group={group}
          label={label}
          lang={texts.lang}
          hint={hint}
          checked={value === id}
          onChange={() => onChange(id)}
        />
      ))}
    </FieldGroup>
  );
}

export function Select({ options, value, onChange, ...texts }: OptionsProps<string>) {
  return (
    <Field {...texts}>
      {(control) => (
        <select
          {...control}
          lang={texts.lang}
          autocomplete="off"
          translate={false}
          value={value}
          onChange={(event) => onChange(event.currentTarget.value)}
        >
          {options.map(({ id, label }) => (
            <option key={id} value={id}>
              {label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

interface FormProps {
  task: Task;
  onSubmit(attempt: Attempt): Promise<unknown>;
  /** Offers Cancel while the task runs. */
  cancellable?: boolean;
  children: ComponentChildren;
  /** The buttons, which come after any error. */
  actions: ComponentChildren;
}

/** A form that runs as a task, shows its error, and takes the focus to the first field that is at fault. */
export function Form({ task, onSubmit, cancellable, children, actions }: FormProps) {
  const form = useRef<HTMLFormElement>(null);
  const id = useId();
  const { error } = task;
  useLayoutEffect(() => {
    if (!error) return;
    const atFault = form.current?.querySelector<HTMLElement>(
      "[aria-invalid=true], [data-invalid=true] :is(input, button)",
    );
    if (atFault) atFault.focus();
    else document.getElementById(id)?.scrollIntoView({ block: "nearest" });
  }, [error]);
  return (
    <form
      ref={form}
      class="stack"
      autocomplete="off"
      aria-busy={task.busy}
      onSubmit={(event) => {
        event.preventDefault();
        // Showing that the form is busy and starting its work are two tasks, so that the first is not kept waiting.
        void task.run((attempt) => new Promise((resolve) => setTimeout(resolve)).then(() => onSubmit(attempt)));
      }}
    >
      <FormError.Provider value={{ error, id }}>{children}</FormError.Provider>
      <ErrorNotice error={error} id={id} />
      <div class="actions">
        {actions}
        {cancellable && task.busy && (
          <button type="button" onClick={task.cancel}>
            {t("common.cancel")}
          </button>
        )}
      </div>
    </form>
  );
}

interface SubmitProps {
  task: Task;
  danger?: boolean;
  disabled?: boolean;
  children: ComponentChildren;
}

export function Submit({ task, danger, disabled, children }: SubmitProps) {
  return (
    <button type="submit" class={danger ? "primary danger" : "primary"} disabled={disabled} aria-disabled={task.busy}>
      {children}
    </button>
  );
}
