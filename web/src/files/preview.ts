import type { FileBody } from "../crypto/format";
import { KNOWN_TYPES, mediaType } from "./mediatype";

const MAX_TEXT = 2 << 20;
const MAX_MEDIA = 200 << 20;

/** Returns the type to show a file as, or undefined if it is not one to show. */
export function previewType({ name, type, size }: FileBody): string | undefined {
  // A Blob only ever gets a known type, so a sender cannot have theirs treated as HTML or SVG.
  const known = [mediaType(name), type].find((one) => KNOWN_TYPES.includes(one) && !one.startsWith("application/"));
  return size <= (known === "text/plain" ? MAX_TEXT : MAX_MEDIA) ? known : undefined;
}
