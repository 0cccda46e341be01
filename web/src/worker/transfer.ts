const buffers = new WeakMap<object, ArrayBuffer>();

/** Marks an argument or result whose bytes move to the other thread without a copy. The sender loses their whole buffer. */
export function moving<T extends object>(value: T, bytes: Uint8Array<ArrayBuffer>): T {
  buffers.set(value, bytes.buffer);
  return value;
}

/** The options with which postMessage moves the marked ones among values. */
export const transferOf = (values: unknown[]): StructuredSerializeOptions => ({
  transfer: values.flatMap((value) => buffers.get(value as object) ?? []),
});

/**
 * Frees whole buffers now in Firefox, whose collector lets hundreds of segments pile up first. In Chromium the same
 * call makes memory grow with the file, by gigabytes.
 */
export function release(...spent: Uint8Array[]): void {
  if (!navigator.userAgent.includes("Firefox/")) return;
  for (const { buffer } of spent) {
    const detachable = buffer as { transfer?(length: number): unknown; detached?: boolean };
    if (!detachable.detached) detachable.transfer?.(0);
  }
}
