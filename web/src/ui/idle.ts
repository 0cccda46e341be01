import { isKeptAwake } from "../awake";

export const IDLE_MINUTES = 15;

const WARNING_MINUTES = 2;
// A screen reader or voice control may send nothing but a click.
const SIGNS_OF_LIFE = ["pointerdown", "pointermove", "keydown", "input", "wheel", "click"];
const CHECK_EVERY = 5000;

/** Whatever draws the warning puts its switch here. */
export const idleWarning = { show(_shown: boolean) {} };

/**
 * Calls onIdle when nobody has touched the page for a while. Returns a function that stops watching. What is harmless
 * loses nothing and cuts nothing short, so it needs no warning and waits for no transfer.
 */
export function watchIdle(onIdle: () => void, { harmless = false } = {}): () => void {
  const watching = new AbortController();
  // The wall clock, unlike timers, goes on while a device sleeps.
  let lastActive = Date.now();
  const stop = () => {
    clearInterval(timer);
    watching.abort();
    if (!harmless) idleWarning.show(false);
  };
  const idleFor = (minutes: number) =>
    (harmless || !isKeptAwake()) && Math.abs(Date.now() - lastActive) >= minutes * 60_000;
  const check = () => {
    if (!idleFor(IDLE_MINUTES)) return;
    stop();
    onIdle();
  };
  const touched = () => {
    check();
    lastActive = Date.now();
  };
  const timer = setInterval(() => {
    if (!harmless && idleFor(IDLE_MINUTES - WARNING_MINUTES)) idleWarning.show(true);
    check();
  }, CHECK_EVERY);
  const options = { signal: watching.signal, capture: true, passive: true };
  for (const type of SIGNS_OF_LIFE) addEventListener(type, touched, options);
  document.addEventListener("visibilitychange", check, options);
  return stop;
}
