import type { Bytes } from "../crypto/format";

export const ascii = (text: string) => Array.from(text, (character) => character.charCodeAt(0));

export const hasText = (bytes: Uint8Array, at: number, text: string) =>
  ascii(text).every((code, index) => bytes[at + index] === code);

/** The four letters that name a chunk or a tag. */
export const tagAt = (bytes: Uint8Array, at: number) => String.fromCharCode(...bytes.subarray(at, at + 4));

/** Reads an unsigned number. Bytes past the end count as zero. */
export function numberAt(bytes: Uint8Array, at: number, width: number, order: "big" | "little" = "big"): number {
  let value = 0;
  for (let i = 0; i < width; i++) value = value * 256 + (bytes[at + (order === "big" ? i : width - 1 - i)] ?? 0);
  return value;
}

export const bigEndian = (value: number, width: 2 | 4) =>
  [24, 16, 8, 0].slice(-width).map((shift) => (value >>> shift) & 0xff);

export const littleEndian = (value: number, width: 2 | 4) => bigEndian(value, width).reverse();

export const zeros = (count: number) => new Array<number>(count).fill(0);

export const concat = (...pieces: Iterable<number>[]): Bytes => Uint8Array.from(pieces.flatMap((piece) => [...piece]));
