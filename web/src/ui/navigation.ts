import { useLayoutEffect, useRef, useState } from "preact/hooks";

/** Calls onMove at Back and Forward. The listener stays put, since one replaced during the event would miss it. */
export function useHistoryMove(onMove: () => unknown): void {
  const latest = useRef(onMove);
  latest.current = onMove;
  useLayoutEffect(() => {
    const moved = () => latest.current();
    addEventListener("popstate", moved);
    return () => removeEventListener("popstate", moved);
  }, []);
}

/**
 * Moves between views, with a working Back button. The address never changes, and the browser's history, which it
 * writes to disk, gets only a counter: the views themselves stay in memory.
 */
export function useNavigation<View>(first: View): [View, (view: View, how?: "replace") => void] {
  const [visited] = useState([first]);
  // An object, so that a move to another fragment draws the same view again.
  const [shown, show] = useState({ view: first });
  useLayoutEffect(() => {
    history.replaceState(0, "");
    // Each view opens at its heading, where the focus is.
    history.scrollRestoration = "manual";
  }, []);
  useHistoryMove(() => show({ view: visited[Number(history.state)] ?? first }));
  function go(view: View, how?: "replace"): void {
    history[how ? "replaceState" : "pushState"](visited.push(view) - 1, "");
    show({ view });
  }
  return [shown.view, go];
}
