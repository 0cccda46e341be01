export const IDLE_MINUTES = 15;

const SIGNS_OF_LIFE = ["pointerdown", "pointermove", "keydown", "input", "wheel"];
const CHECK_EVERY = 5000;

let transfers = 0;

/** Holds off the idle lock while work runs, since locking would cut it short. */
export async function keepAwake<T>(work: () => Promise<T>): Promise<T> {
  transfers++;
  try {
    return await work();
  } finally {
    transfers--;
  }
}

/** Calls onIdle when nobody has touched the page for a while. Returns a function that stops watching. */
export function watchIdle(onIdle: () => void): () => void {
  const watching = new AbortController();
  // The wall clock, unlike timers, goes on while a device sleeps.
  let lastActive = Date.now();
  const stop = () => {
    clearInterval(timer);
    watching.abort();
  };
  const check = () => {
    if (transfers > 0 || Math.abs(Date.now() - lastActive) < IDLE_MINUTES * 60_000) return;
    stop();
    onIdle();
  };
  const touched = () => {
    check();
    lastActive = Date.now();
  };
  const timer = setInterval(check, CHECK_EVERY);
  const options = { signal: watching.signal, capture: true, passive: true };
  for (const type of SIGNS_OF_LIFE) addEventListener(type, touched, options);
  document.addEventListener("visibilitychange", check, options);
  return stop;
}
