import { useCallback, useEffect, useLayoutEffect, useReducer, useRef, useState } from "preact/hooks";

export interface Loaded<T> {
  value: T | undefined;
  error: unknown;
  /** Loads again, and keeps the old value on show meanwhile and after a failure. It never rejects. */
  reload(): Promise<void>;
}

/** Loads something when a component appears. To load something else, give the component another key. */
export function useLoad<T>(load: () => Promise<T>): Loaded<T> {
  const [state, setState] = useState<{ value?: T; error?: unknown }>({});
  const latest = useRef({ load, round: 0 });
  latest.current.load = load;
  const reload = useCallback(async () => {
    const round = ++latest.current.round;
    setState(({ value }) => ({ value }));
    const outcome = await latest.current.load().then(
      (value) => ({ value }),
      (error: unknown) => ({ error }),
    );
    if (round === latest.current.round) setState(({ value }) => ({ value, ...outcome }));
  }, []);
  useEffect(() => void reload(), [reload]);
  return { value: state.value, error: state.error, reload };
}

/** Makes an object once, and disposes of it when the component goes. */
export function useOwned<T>(make: () => T, dispose: (value: T) => void): T {
  const [owned] = useState(() => ({ value: make(), dispose }));
  useLayoutEffect(() => () => owned.dispose(owned.value), [owned]);
  return owned.value;
}

/** Returns a function that draws the component again, for state that lives outside it. */
export function useRedraw(): () => void {
  const [, redraw] = useReducer((count: number, _: undefined) => count + 1, 0);
  return useCallback(() => redraw(undefined), []);
}

/** Counts from 0 up to total by one step a frame, so that a slow device can draw a long page in parts. */
export function useGradually(total: number, step = 1): number {
  const [reached, setReached] = useState(0);
  const next = Math.min(reached + step, total);
  useEffect(() => setReached(next), [next]);
  return Math.min(reached, total);
}

/** Has the browser ask before the page is closed or reloaded. */
export function useLeaveWarning(active: boolean): void {
  useLayoutEffect(() => {
    if (!active) return;
    const warn = (event: BeforeUnloadEvent) => event.preventDefault();
    addEventListener("beforeunload", warn);
    return () => removeEventListener("beforeunload", warn);
  }, [active]);
}
