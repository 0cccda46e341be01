import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";

export interface Tab<ID extends string> {
  id: ID;
  label: string;
  /** Goes after the label, such as a count. It describes the tab, and is not part of its name. */
  note?: ComponentChildren;
}

interface Props<ID extends string> {
  label: string;
  tabs: Tab<ID>[];
  value: ID;
  onChange(id: ID): void;
  /** The chosen tab's content. */
  children: ComponentChildren;
}

/** Tabs that the arrow keys, Home and End move between. */
export function Tabs<ID extends string>({ label, tabs, value, onChange, children }: Props<ID>) {
  const prefix = useId();

  function move(event: KeyboardEvent): void {
    const at = tabs.findIndex(({ id }) => id === value);
    const forward = document.dir === "rtl" ? -1 : 1;
    const to = { ArrowRight: at + forward, ArrowLeft: at - forward, Home: 0, End: -1 }[event.key];
    const next = to === undefined || event.altKey ? undefined : tabs[(to + tabs.length) % tabs.length];
    if (!next) return;
    event.preventDefault();
    onChange(next.id);
    document.getElementById(`${prefix}-${next.id}`)?.focus();
  }

  return (
    <div class="stack">
      <div class="tablist" role="tablist" aria-label={label} onKeyDown={move}>
        {tabs.map(({ id, label, note }) => (
          <button
            key={id}
            id={`${prefix}-${id}`}
            type="button"
            role="tab"
            aria-selected={id === value}
            aria-controls={prefix}
            aria-describedby={`${prefix}-${id}-note`}
            tabIndex={id === value ? 0 : -1}
            onClick={() => onChange(id)}
          >
            {label}
            <span id={`${prefix}-${id}-note`} class="note" aria-hidden="true">
              {note}
            </span>
          </button>
        ))}
      </div>
      <div id={prefix} class="stack" role="tabpanel" aria-labelledby={`${prefix}-${value}`}>
        {children}
      </div>
    </div>
  );
}
