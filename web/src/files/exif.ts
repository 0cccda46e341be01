import type { Bytes } from "../crypto/format";
import { ascii, bigEndian, concat, hasText, numberAt, zeros } from "./bytes";

export const EXIF_PREFIX = "Exif\0\0";

const ORIENTATION = 0x0112;
const SHORT = 3;
const ENTRY_SIZE = 12;

function orientationIn(tiff: Uint8Array): number | undefined {
  if (!hasText(tiff, 0, "MM\0*") && !hasText(tiff, 0, "II*\0")) return undefined;
  const read = (at: number, width: number) => numberAt(tiff, at, width, hasText(tiff, 0, "MM") ? "big" : "little");
  const directory = read(4, 4);
  const end = Math.min(tiff.length, directory + 2 + read(directory, 2) * ENTRY_SIZE);
  for (let at = directory + 2; at + ENTRY_SIZE <= end; at += ENTRY_SIZE) {
    if (read(at, 2) === ORIENTATION && read(at + 2, 2) === SHORT && read(at + 4, 4) === 1) return read(at + 8, 2);
  }
  return undefined;
}

/** Writes new EXIF that holds the orientation alone. Returns undefined if the picture is shown as it is stored. */
export function orientationOnly(exif: Uint8Array): Bytes | undefined {
  const orientation = orientationIn(exif.subarray(hasText(exif, 0, EXIF_PREFIX) ? EXIF_PREFIX.length : 0));
  if (!orientation || orientation < 2 || orientation > 8) return undefined;
  const entry = concat(bigEndian(ORIENTATION, 2), bigEndian(SHORT, 2), bigEndian(1, 4), [0, orientation, 0, 0]);
  return concat(ascii("MM\0*"), bigEndian(8, 4), bigEndian(1, 2), entry, zeros(4));
}
