// An ICC profile can name a device, and a calibrated screen's numbers belong to that screen alone. So no byte of a
// profile is kept: one that describes a common colour space is replaced by ours for that space.

import type { Bytes } from "../crypto/format";
import { ascii, bigEndian, concat, hasText, numberAt, tagAt, zeros } from "./bytes";

interface Space {
  name: string;
  /** X, Y and Z of red, green and blue, under D50 light. */
  primaries: number[][];
  /** A gamma, or the five parameters of an ICC curve with a straight foot. */
  curve: number[];
}

// sRGB is absent because a picture without a profile is shown as sRGB.
const SPACES: Space[] = [
  {
    name: "Display P3",
    primaries: [
      [0.5151, 0.2412, -0.0011],
      [0.292, 0.6922, 0.0419],
      [0.1571, 0.0666, 0.7841],
    ],
    curve: [2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045],
  },
  {
    name: "RGB (1998)",
    primaries: [
      [0.6097, 0.3111, 0.0195],
      [0.2053, 0.6257, 0.0609],
      [0.1492, 0.0632, 0.7445],
    ],
    curve: [563 / 256],
  },
  {
    name: "ROMM RGB",
    primaries: [
      [0.7977, 0.288, 0],
      [0.1352, 0.7119, 0],
      [0.0313, 0.0001, 0.8249],
    ],
    curve: [1.8],
  },
];

const D50 = [0.9642, 1, 0.8249];
const CHANNELS = ["r", "g", "b"];
const TOLERANCE = 0.015;
const HEADER_SIZE = 128;
const ENTRY_SIZE = 12;
const MAX_TAGS = 100;

const fixedAt = (bytes: Uint8Array, at: number) => (numberAt(bytes, at, 4) | 0) / 0x10000;
const fixed = (values: number[]) => values.flatMap((value) => bigEndian(Math.round(value * 0x10000), 4));
const near = (found: number, expected: number) => Math.abs(found - expected) < TOLERANCE;
const midtoneOf = ([gamma = 1, scale = 1, offset = 0]: number[]) => (scale / 2 + offset) ** gamma;

/** Returns the profile from a tag's data on, or no bytes if it lacks the tag. */
function findTag(profile: Uint8Array, name: string): Uint8Array {
  const count = Math.min(numberAt(profile, HEADER_SIZE, 4), MAX_TAGS);
  for (let index = 0; index < count; index++) {
    const at = HEADER_SIZE + 4 + index * ENTRY_SIZE;
    if (tagAt(profile, at) === name) return profile.subarray(numberAt(profile, at + 4, 4));
  }
  return new Uint8Array();
}

/** How much light a curve gives at half its range. That tells the common curves from linear and HDR ones. */
function readMidtone(curve: Uint8Array): number {
  if (hasText(curve, 0, "para"))
    return midtoneOf((numberAt(curve, 8, 2) === 0 ? [12] : [12, 16, 20]).map((at) => fixedAt(curve, at)));
  const points = hasText(curve, 0, "curv") ? numberAt(curve, 8, 4) : 0;
  if (points < 2) return midtoneOf(points === 1 ? [numberAt(curve, 12, 2) / 256] : []);
  const point = (index: number) => numberAt(curve, 12 + 2 * index, 2) / 0xffff;
  return (point(Math.floor((points - 1) / 2)) + point(Math.ceil((points - 1) / 2))) / 2;
}

function describes(profile: Uint8Array, { primaries, curve }: Space): boolean {
  return primaries.every((xyz, index) => {
    const primary = findTag(profile, `${CHANNELS[index]}XYZ`);
    return (
      xyz.every((expected, axis) => near(fixedAt(primary, 8 + 4 * axis), expected)) &&
      near(readMidtone(findTag(profile, `${CHANNELS[index]}TRC`)), midtoneOf(curve))
    );
  });
}

function writeProfile({ name, primaries, curve }: Space): Bytes {
  const typed = (type: string, ...data: number[][]) => concat(ascii(type), zeros(4), ...data);
  const text = (words: string) =>
    typed(
      "mluc",
      [1, 12].flatMap((value) => bigEndian(value, 4)),
      ascii("enUS"),
      [words.length * 2, 28].flatMap((value) => bigEndian(value, 4)),
      ascii(words).flatMap((code) => [0, code]),
    );
  const tones = typed("para", bigEndian(curve.length === 1 ? 0 : 3, 2), zeros(2), fixed(curve));
  const tags: Record<string, Bytes> = { desc: text(name), cprt: text("None"), wtpt: typed("XYZ ", fixed(D50)) };
  for (const [index, xyz] of primaries.entries()) {
    tags[`${CHANNELS[index]}XYZ`] = typed("XYZ ", fixed(xyz));
    tags[`${CHANNELS[index]}TRC`] = tones;
  }

  const entries = Object.entries(tags);
  const dataStart = HEADER_SIZE + 4 + entries.length * ENTRY_SIZE;
  const table = bigEndian(entries.length, 4);
  const data: number[] = [];
  for (const [tag, bytes] of entries) {
    table.push(...ascii(tag), ...bigEndian(dataStart + data.length, 4), ...bigEndian(bytes.length, 4));
    data.push(...bytes, ...zeros(-bytes.length & 3));
  }
  const header = new Uint8Array(HEADER_SIZE);
  header.set(bigEndian(dataStart + data.length, 4));
  header.set([4, 0, 0, 0, ...ascii("mntrRGB XYZ ")], 8);
  header.set([...[2000, 1, 1, 0, 0, 0].flatMap((value) => bigEndian(value, 2)), ...ascii("acsp")], 24);
  header.set(fixed(D50), 68);
  return concat(header, table, data);
}

/** Returns our profile for the colour space that a profile describes, or undefined if we have none. */
export function neutralProfile(profile: Uint8Array): Bytes | undefined {
  const space = hasText(profile, 16, "RGB XYZ ") ? SPACES.find((known) => describes(profile, known)) : undefined;
  return space && writeProfile(space);
}
