// Tells the idle lock about work that it must not cut short.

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

export const isKeptAwake = () => transfers > 0;
