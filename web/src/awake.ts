// Tells the idle lock about work that it must not cut short.

/** Work that has not moved for this long is stuck, and must not keep a deserted page open. */
const STUCK_AFTER = 15 * 60_000;

const running = new Set<() => boolean>();

/** Holds off the idle lock while work runs. Work that can wait for ever gives progress, a number that changes as it moves. */
export async function keepAwake<T>(work: () => Promise<T>, progress?: () => number): Promise<T> {
  let last = { done: progress?.(), at: Date.now() };
  function isMoving(): boolean {
    if (!progress || progress() !== last.done) last = { done: progress?.(), at: Date.now() };
    return Date.now() - last.at < STUCK_AFTER;
  }
  running.add(isMoving);
  try {
    return await work();
  } finally {
    running.delete(isMoving);
  }
}

export const isKeptAwake = () => [...running].some((isMoving) => isMoving());
