import type { ComponentChildren, InputHTMLAttributes } from "preact";
import { useId } from "preact/hooks";
import { t } from "../i18n";
import { ErrorNotice } from "./feedback";
import type { Task } from "./hooks";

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

export interface Labelled {
  label: string;
  hint?: string;
  error?: string;
  optional?: boolean;
}

function Label({ label, optional }: Labelled) {
  return (
    <>
      {label}
      {optional && <span class="optional"> {t("common.optional")}</span>}
    </>
  );
}

function Help({ id, hint, error }: Labelled & { id: string }) {
  return (
    <div id={id} class="help">
      {hint && <p class="hint written">{hint}</p>}
      {error && <p class="field-error">{error}</p>}
    </div>
  );
}

interface Control {
  id: string;
  "aria-describedby": string;
  "aria-invalid": boolean;
}

/** Ties a label, a hint and an error to one control. */
export function Field({ children, ...texts }: Labelled & { children: (control: Control) => ComponentChildren }) {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>
        <Label {...texts} />
      </label>
      <Help id={`${id}-help`} {...texts} />
      {children({ id, "aria-describedby": `${id}-help`, "aria-invalid": Boolean(texts.error) })}
    </div>
  );
}

/** Like {@link Field}, for several controls. */
export function FieldGroup({ children, ...texts }: Labelled & { children: ComponentChildren }) {
  const id = useId();
  return (
    <fieldset class="field" aria-describedby={id} data-invalid={Boolean(texts.error)}>
      {texts.label && (
        <legend>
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

/** A whole number from 1 up. Empty is undefined. */
export function NumberField({ value, onChange, max, ...texts }: NumberProps) {
  return (
    <TextField
      {...texts}
      value={String(value || "")}
      onChange={(typed) => onChange(Number(typed) || undefined)}
      input={{ type: "number", required: !texts.optional, min: 1, max }}
    />
  );
}

interface ChoiceProps {
  label: ComponentChildren;
  hint?: string;
  checked: boolean;
  onChange(checked: boolean): void;
  /** Makes it a radio button of this group, instead of a checkbox. */
  group?: string;
}

export function Choice({ label, hint, checked, onChange, group }: ChoiceProps) {
  return (
    <label class="choice">
      <input
        type={group ? "radio" : "checkbox"}
        name={group}
        autocomplete="off"
        checked={checked}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />
      <span>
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
        <Choice key={id} group={group} label={label} hint={hint} checked={value === id} onChange={() => onChange(id)} />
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
  onSubmit(): Promise<unknown>;
  children: ComponentChildren;
  /** The buttons, which come after any error. */
  actions: ComponentChildren;
}

/** A form that runs as a task, and shows its error. */
export function Form({ task, onSubmit, children, actions }: FormProps) {
  return (
    <form
      class="stack"
      autocomplete="off"
      aria-busy={task.busy}
      onSubmit={(event) => {
        event.preventDefault();
        // Showing that the form is busy and starting its work are two tasks, so that the first is not kept waiting.
        void task.run(() => new Promise((resolve) => setTimeout(resolve)).then(onSubmit));
      }}
    >
      {children}
      <ErrorNotice error={task.error} />
      <div class="actions">{actions}</div>
    </form>
  );
}

export function Submit({ task, danger, children }: { task: Task; danger?: boolean; children: ComponentChildren }) {
  return (
    <button type="submit" class={danger ? "primary danger" : "primary"} aria-disabled={task.busy}>
      {children}
    </button>
  );
}
