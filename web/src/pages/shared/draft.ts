// How a page holds what has not been sent. It then survives other pages and the idle lock, and leaving asks first.

import { type ComponentChildren, createContext, createElement } from "preact";
import { useContext, useLayoutEffect, useMemo, useState } from "preact/hooks";
import { Drafts, draftKey, type Work } from "../../client/drafts";
import { useLeaveWarning, useRedraw } from "../../ui/hooks";

interface Holder {
  drafts: Drafts;
  /** The address of the page on show. */
  place: string;
}

const Held = createContext<Holder>({ drafts: new Drafts(), place: "" });

/** Returns the places that have something unsent, and draws the component again when those change. */
export function useDraftPlaces(drafts: Drafts): string[] {
  const [, setSeen] = useState("");
  useLayoutEffect(() => drafts.watch(() => setSeen(JSON.stringify(drafts.places))), [drafts]);
  return drafts.places;
}

/** Gives the pages inside it somewhere to keep their drafts. */
export function DraftsProvider({ drafts, place, children }: Holder & { children: ComponentChildren }) {
  useLeaveWarning(useDraftPlaces(drafts).length > 0);
  const value = useMemo(() => ({ drafts, place }), [drafts, place]);
  return createElement(Held.Provider, { value }, children);
}

function useHeld(name: string) {
  const { drafts, place } = useContext(Held);
  const redraw = useRedraw();
  useLayoutEffect(() => drafts.watch(redraw), [drafts]);
  return { drafts, key: draftKey(place, name) };
}

export interface Draft<T> {
  value: T;
  /** Whether the value is anything but the empty one. */
  held: boolean;
  set(value: T | ((before: T) => T)): void;
  clear(): void;
  /**
   * Runs work with the value and its id, which stays the same however often that value is tried. Success clears the
   * draft, unless it was changed meanwhile.
   */
  send<R>(work: (value: T, id: string) => Promise<R>): Promise<R>;
}

const isSame = (one: unknown, other: unknown) => JSON.stringify(one) === JSON.stringify(other);

/** Holds a value that survives JSON, under a name of its own on this page. */
export function useDraft<T>(name: string, empty: T): Draft<T> {
  const { drafts, key } = useHeld(name);
  const read = () => (drafts.get(key) ?? empty) as T;
  const clear = () => drafts.set(key, undefined);
  return {
    value: read(),
    held: drafts.get(key) !== undefined,
    set(change) {
      const value = change instanceof Function ? change(read()) : change;
      drafts.set(key, isSame(value, empty) ? undefined : value);
    },
    clear,
    async send(work) {
      const value = read();
      const result = await work(value, drafts.idFor(key));
      if (isSame(read(), value)) clear();
      return result;
    },
  };
}

/** Holds work such as uploads, which go on behind other pages. After the lock, make gets what the work kept. */
export function useDraftWork<W extends Work>(
  name: string,
  make: (onChange: () => void, kept: ReturnType<W["keep"]> | undefined) => W,
): W {
  const { drafts, key } = useHeld(name);
  return drafts.workFor(key, make);
}

/** Names this page in the list of unsent work, where its address would say too little. */
export function useDraftTitle(title: string): void {
  const { drafts, place } = useContext(Held);
  drafts.titles[place] = title;
}

/** Returns a function that throws away all of this page's drafts. */
export function useDiscardDrafts(): () => void {
  const { drafts, place } = useContext(Held);
  return () => drafts.discard(place);
}
