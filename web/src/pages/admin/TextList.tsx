import { Plus } from "lucide";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Text } from "../../api/types";
import { newID } from "../../crypto/format";
import { t } from "../../i18n";
import { useFocusOnAdded } from "../../ui/focus";
import { Icon } from "../../ui/Icon";
import { inLanguage } from "../shared/staff/TextLanguage";

/** Returns a copy of a list with one entry replaced, removed or moved. */
export function listEditor<T>(list: T[], index: number, onChange: (list: T[]) => void) {
  const others = list.filter((_, at) => at !== index);
  const insert = (at: number, entry: T) => onChange([...others.slice(0, at), entry, ...others.slice(at)]);
  const moveTo = (at: number) => (at in list ? () => insert(at, list[index] as T) : undefined);
  return {
    replace: (entry: T) => insert(index, entry),
    remove: () => onChange(others),
    up: moveTo(index - 1),
    down: moveTo(index + 1),
  };
}

/** The buttons that move and remove one entry of a list. */
export function EntryButtons({
  name,
  editor,
}: {
  name: string;
  editor: Omit<ReturnType<typeof listEditor>, "replace">;
}) {
  // The page follows an entry that moves out of sight.
  const pressed = useRef<Element>(null);
  useLayoutEffect(() => {
    pressed.current?.scrollIntoView({ block: "nearest" });
    pressed.current = null;
  });
  return (
    <div class="entry-buttons">
      {(["up", "down", "remove"] as const).map((action) => (
        <button
          key={action}
          type="button"
          class="quiet"
          data-repeatable={action === "remove" ? undefined : true}
          aria-disabled={!editor[action]}
          aria-label={`${t(`common.${action}`)}: ${name}`}
          onClick={({ currentTarget }) => {
            if (editor[action]) pressed.current = currentTarget;
            editor[action]?.();
          }}
        >
          {{ up: "↑", down: "↓", remove: "×" }[action]}
        </button>
      ))}
    </div>
  );
}

interface Entry {
  id: string;
  label: Text;
}

interface Props {
  entries: Entry[];
  onChange(entries: Entry[]): void;
  nameOf(number: number): string;
  addLabel: string;
  textLanguage: string;
}

/** Edits an ordered list of short texts, such as a question's options. */
export function TextList({ entries, onChange, nameOf, addLabel, textLanguage }: Props) {
  return (
    <div ref={useFocusOnAdded(entries.length)} class="stack tight">
      {entries.map((entry, index) => {
        const editor = listEditor(entries, index, onChange);
        const text = inLanguage(entry.label, (label) => editor.replace({ ...entry, label }), textLanguage);
        return (
          <div key={entry.id} class="actions unwrapped">
            <input
              aria-label={nameOf(index + 1)}
              dir="auto"
              autocomplete="off"
              value={text.value}
              placeholder={text.placeholder}
              onInput={(event) => text.onChange(event.currentTarget.value)}
            />
            <EntryButtons name={nameOf(index + 1)} editor={editor} />
          </div>
        );
      })}
      <div class="actions">
        <button type="button" onClick={() => onChange([...entries, { id: newID(), label: {} }])}>
          <Icon of={Plus} />
          {addLabel}
        </button>
      </div>
    </div>
  );
}
