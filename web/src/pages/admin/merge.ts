// Brings together two people's changes to the same settings. Objects merge by key, and so texts by language. Lists of
// strings merge as sets, and lists of things that have an id merge by it.

import { isRecord } from "../../crypto/kinds";

/** Keys of objects, and ids of entries in lists. */
export type Path = string[];

/** Ends the path to the order of a list's entries, which is a list of their ids. No id has brackets. */
export const ORDER = "(order)";

/** Something that the other person changed. */
export interface Change {
  path: Path;
  before: unknown;
  theirs: unknown;
  /** Set if both changed it, each in their own way. The merged value then has this one. */
  clash?: { mine: unknown };
}

type Entry = { id: string };

const isEntry = (value: unknown): value is Entry => isRecord(value) && typeof value.id === "string";
const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const fieldsOf = (value: unknown) => new Map(Object.entries(isRecord(value) ? value : {}));
const entriesOf = (value: unknown) => new Map(listOf(value).flatMap((one) => (isEntry(one) ? [[one.id, one]] : [])));
const isString = (value: unknown) => typeof value === "string";

/** Leaves out all that is empty, as the server does, and sorts keys and sets. */
function canonical(value: unknown): unknown {
  if (Array.isArray(value)) {
    if (value.length === 0) return undefined;
    return value.every(isString) ? [...value].sort() : value.map(canonical);
  }
  if (!isRecord(value)) return value || undefined;
  const fields = Object.keys(value)
    .sort()
    .map((key) => [key, canonical(value[key])])
    .filter(([, field]) => field !== undefined);
  return fields.length > 0 ? Object.fromEntries(fields) : undefined;
}

/** Reports whether two values mean the same to the server. */
export const isSame = (one: unknown, other: unknown) =>
  one === other || JSON.stringify(canonical(one)) === JSON.stringify(canonical(other));

/** An absent text is one in no language. An absent question or condition is not an empty one, but removed as a whole. */
function mergesByKey(sides: unknown[]): boolean {
  const isOneThing = (side: unknown) => isEntry(side) || [...fieldsOf(side).values()].some(Array.isArray);
  return sides.every(isRecord) || sides.every((side) => side == null || (isRecord(side) && !isOneThing(side)));
}

const isListOf = (sides: unknown[], isMember: (member: unknown) => boolean) =>
  sides.every((side) => side == null || (Array.isArray(side) && side.every(isMember)));

/** Puts each id that order lacks after the one that it follows in from. */
function withMissing(order: string[], from: string[]): string[] {
  const all = [...order];
  from.forEach((id, index) => {
    if (!all.includes(id)) all.splice(all.indexOf(from[index - 1] ?? "") + 1, 0, id);
  });
  return all;
}

/** Returns mine with their changes in it, except where those clash with mine, and lists what they changed. */
export function merge<T>(before: T, mine: T, theirs: T): { merged: T; changes: Change[] } {
  const changes: Change[] = [];

  function mergeOrder(path: Path, before: string[], mine: string[], theirs: string[]): string[] {
    const shared = (ids: string[]) => ids.filter((id) => [before, mine, theirs].every((side) => side.includes(id)));
    const differ = (one: string[], other: string[]) => String(shared(one)) !== String(shared(other));
    if (!differ(before, theirs) || !differ(mine, theirs)) return withMissing(mine, theirs);
    const clash = differ(before, mine) ? { mine } : undefined;
    changes.push({ path: [...path, ORDER], before, theirs, clash });
    return clash ? withMissing(mine, theirs) : withMissing(theirs, mine);
  }

  function mergeEntries(path: Path, sides: unknown[]): unknown[] {
    const byID = sides.map(entriesOf);
    const [before = [], mine = [], theirs = []] = byID.map((entries) => [...entries.keys()]);
    const sidesOf = (id: string) => byID.map((entries) => entries.get(id));
    return mergeOrder(path, before, mine, theirs)
      .map((id) => mergeAt([...path, id], sidesOf(id)))
      .filter(isEntry);
  }

  function mergeFields(path: Path, sides: unknown[]): object {
    const byKey = sides.map(fieldsOf);
    const keys = new Set(byKey.flatMap((fields) => [...fields.keys()]));
    const sidesOf = (key: string) => byKey.map((fields) => fields.get(key));
    const merged = [...keys].map((key) => [key, mergeAt([...path, key], sidesOf(key))]);
    return Object.fromEntries(merged.filter(([, value]) => value !== undefined));
  }

  function mergeSets(path: Path, sides: unknown[]): unknown[] {
    const [before = [], mine = [], theirs = []] = sides.map(listOf);
    changes.push({ path, before, theirs });
    const stays = (member: unknown) => !before.includes(member) || (mine.includes(member) && theirs.includes(member));
    return [...new Set([...mine, ...theirs])].filter(stays);
  }

  function mergeAt(path: Path, sides: unknown[]): unknown {
    const [before, mine, theirs] = sides;
    if (isSame(before, theirs) || isSame(mine, theirs)) return mine;
    if (mergesByKey(sides)) return mergeFields(path, sides);
    if (isListOf(sides, isString)) return mergeSets(path, sides);
    if (isListOf(sides, isEntry)) return mergeEntries(path, sides);
    const clash = isSame(before, mine) ? undefined : { mine };
    changes.push({ path, before, theirs, clash });
    return clash ? mine : theirs;
  }

  return { merged: mergeAt([], [before, mine, theirs]) as T, changes };
}

export function valueAt(whole: unknown, [step, ...rest]: Path): unknown {
  if (step === undefined) return whole;
  if (step === ORDER) return [...entriesOf(whole).keys()];
  return valueAt((Array.isArray(whole) ? entriesOf(whole) : fieldsOf(whole)).get(step), rest);
}

/** Returns a copy with one part replaced, or removed if it is undefined. An entry that comes back goes last. */
export function withValueAt(whole: unknown, [step, ...rest]: Path, part: unknown): unknown {
  if (step === undefined) return part;
  if (step === ORDER) {
    const entries = entriesOf(whole);
    return withMissing(part as string[], [...entries.keys()]).flatMap((id) => entries.get(id) ?? []);
  }
  const isList = Array.isArray(whole);
  const parts: Map<string, unknown> = isList ? entriesOf(whole) : fieldsOf(whole);
  // The entry that held the part has been removed since.
  if (isList && rest.length > 0 && !parts.has(step)) return whole;
  const replaced = withValueAt(parts.get(step), rest, part);
  if (replaced === undefined) parts.delete(step);
  else parts.set(step, replaced);
  return isList ? [...parts.values()] : Object.fromEntries(parts);
}
