// How a form edits settings that another admin may change meanwhile. Neither one's changes are lost unseen.

import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import type { Attempt } from "../../api/attempt";
import { hasCode } from "../../failure";
import { type Loaded, useLoad } from "../../ui/hooks";
import { useDraft } from "../shared/draft";
import { type Change, isSame, merge, valueAt, withValueAt } from "./merge";

/**
 * Settings as the server has them. What is not stored yet has no version. A form for a part of some settings, or for
 * several groups, keeps as its version all that it read, which it needs in order to save.
 */
export type Stored<T, V = string | undefined> = T & (undefined extends V ? { version?: V } : { version: V });

export interface Source<T, V = string | undefined> {
  /** Names the draft on this page. */
  name: string;
  /** Fetches the current settings. It gets those that the form began with, if it has any. */
  load(seen: T | undefined): Promise<Stored<T, V>>;
  /** Sends the settings together with their version, and fails with changed_meanwhile if that is not current. */
  save(settings: Stored<T, V>, attempt: Attempt): Promise<unknown>;
}

interface Edit<T> {
  /** The settings that the changes in mine were made to. */
  seen: T;
  mine: T;
  /** What was last sent. If no reply came, it may be what the server has. */
  tried?: T;
  /** What others have changed since the editing began. */
  changes: Change[];
}

export interface Versioned<T> {
  /** For Await. Its value is what the form shows. */
  loaded: Loaded<T>;
  value: T | undefined;
  /** The settings without the form's changes. */
  stored: T | undefined;
  /** Whether the form has unsaved changes. */
  held: boolean;
  /** Whether the form has been saved, and not changed since. */
  saved: boolean;
  changes: Change[];
  set(change: Partial<T>): void;
  /** Decides a clash for the other person's value, or again for one's own. */
  choose(change: Change, whose: "mine" | "theirs"): void;
  /** Saves. If someone else has saved meanwhile, it merges their changes into the form and fails instead. */
  submit(attempt: Attempt): Promise<void>;
  discard(): void;
}

const withoutVersion = <T>({ version: _, ...settings }: T & { version?: unknown }) => settings as T;

const isSamePlace = (one: Change, other: Change) => String(one.path) === String(other.path);

/** Moves an edit onto the current settings. */
function rebase<T>(edit: Edit<T> | null, current: T): Edit<T> {
  if (!edit) return { seen: current, mine: current, changes: [] };
  if (edit.tried && isSame(edit.tried, current)) return { ...edit, seen: current };
  const { merged, changes } = merge(edit.seen, edit.mine, current);
  const earlier = edit.changes.filter((old) => !changes.some((change) => isSamePlace(change, old)));
  return { ...edit, seen: current, mine: merged, changes: [...earlier, ...changes] };
}

/** The draft also holds the side of a clash that was not chosen. */
const isWorthHolding = <T>({ seen, mine, changes }: Edit<T>) =>
  !isSame(seen, mine) || changes.some(({ clash }) => clash);

/** Loads settings when the form appears, and holds the changes to them as a draft. T must survive JSON. */
export function useVersioned<T extends object, V = string | undefined>({
  name,
  load,
  save,
}: Source<T, V>): Versioned<T> {
  const draft = useDraft<Edit<T> | null>(name, null);
  const first = useLoad(() => load(draft.value?.seen));
  const [later, setLater] = useState<{ after: unknown; settings: Stored<T, V> }>();
  const [saved, setSaved] = useState(false);
  const current = later && later.after === first.value ? later.settings : first.value;
  const stored = useMemo(() => current && withoutVersion<T>(current), [current]);
  const edit = stored && rebase(draft.value, stored);

  // A draft whose save was never confirmed may turn out to be stored.
  useLayoutEffect(() => {
    if (edit && draft.held && !isWorthHolding(edit)) draft.clear();
  }, [first.value]);

  const withVersion = (settings: T, of = current) => ({ ...settings, version: of?.version }) as Stored<T, V>;

  function update(change: (edit: Edit<T>) => Partial<Edit<T>>): void {
    if (!stored) return;
    setSaved(false);
    draft.set((held) => {
      const before = rebase(held, stored);
      const after = { ...before, ...change(before) };
      return isWorthHolding(after) || after.tried ? after : null;
    });
  }

  function choose(chosen: Change, whose: "mine" | "theirs"): void {
    update(({ mine, changes }) => {
      const clash = whose === "theirs" ? { mine: valueAt(mine, chosen.path) } : chosen.clash;
      return {
        mine: withValueAt(mine, chosen.path, whose === "theirs" ? chosen.theirs : clash?.mine) as T,
        changes: changes.map((change) => (isSamePlace(change, chosen) ? { ...change, clash } : change)),
      };
    });
  }

  /** A version that only one's own earlier save has outdated is no conflict. */
  async function saveOver({ seen, mine, tried }: Edit<T>, attempt: Attempt): Promise<void> {
    try {
      await save(withVersion(mine), attempt);
    } catch (error) {
      if (!hasCode(error, "changed_meanwhile")) throw error;
      const newer = await load(seen);
      const isOwn = [seen, mine, tried].some((own) => own && isSame(own, withoutVersion(newer)));
      if (isOwn) return void (await save(withVersion(mine, newer), attempt));
      setLater({ after: first.value, settings: newer });
      throw error;
    }
  }

  async function submit(attempt: Attempt): Promise<void> {
    if (!edit) return;
    const sent = edit.mine;
    // Without changes there is no work to hold, whatever becomes of the save.
    if (draft.held) update(() => ({ tried: sent }));
    await saveOver(edit, attempt);
    const settings = await load(sent).catch(() => withVersion(sent));
    setLater({ after: first.value, settings });
    // What was typed while the request was under way stays a draft.
    draft.set((held) => (held && !isSame(held.mine, sent) ? { seen: sent, mine: held.mine, changes: [] } : null));
    setSaved(true);
  }

  return {
    loaded: { ...first, value: edit?.mine },
    value: edit?.mine,
    stored,
    held: draft.held,
    saved: saved && !draft.held,
    changes: edit?.changes ?? [],
    set: (change) => update(({ mine }) => ({ mine: { ...mine, ...change } })),
    choose,
    submit,
    discard: draft.clear,
  };
}
