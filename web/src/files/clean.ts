import { Failure } from "../failure";
import type { PictureFormat } from "./format";
import { cleanJPEG } from "./jpeg";
import { joined, type Part } from "./parts";
import { cleanPNG } from "./png";
import { Source } from "./source";
import { cleanWebP } from "./webp";

export const MAX_PICTURE_SIZE = 256 << 20;
/** The page makes a Blob of each part, on its own thread. */
export const MAX_PARTS = 2000;

const CLEANERS = { jpeg: cleanJPEG, png: cleanPNG, webp: cleanWebP };

/**
 * Returns the parts that make up a picture without its metadata. The format must come from `formatOf`. It fails with
 * picture_malformed, picture_too_large or file_unreadable.
 */
export async function clean(file: Blob, format: PictureFormat): Promise<Part[]> {
  if (file.size > MAX_PICTURE_SIZE) throw new Failure("picture_too_large");
  const parts = joined(await CLEANERS[format](new Source(file)));
  if (parts.length > MAX_PARTS) throw new Failure("picture_too_large");
  return parts;
}
