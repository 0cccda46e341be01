import type { FileBody } from "../crypto/format";

const MAX_TEXT = 2 << 20;
const MAX_MEDIA = 200 << 20;

// A Blob only ever gets a type from this list, so a sender cannot have theirs treated as HTML or SVG.
const TYPES_BY_ENDING = new Map(
  Object.entries({
    "image/png": "png",
    "image/jpeg": "jpg jpeg",
    "image/gif": "gif",
    "image/webp": "webp",
    "image/avif": "avif",
    "audio/mpeg": "mp3",
    "audio/mp4": "m4a",
    "audio/ogg": "ogg oga opus",
    "audio/wav": "wav",
    "audio/flac": "flac",
    "video/mp4": "mp4 m4v mov",
    "video/webm": "webm",
    "text/plain": "txt text log csv tsv md json eml",
  }).flatMap(([type, endings]) => endings.split(" ").map((ending) => [ending, type])),
);

/** Returns the type to show a file as, or undefined if it is not one to show. */
export function previewType({ name, type, size }: FileBody): string | undefined {
  const ending = name.slice(name.lastIndexOf(".") + 1).toLowerCase();
  const known = TYPES_BY_ENDING.get(ending) ?? [...TYPES_BY_ENDING.values()].find((listed) => listed === type);
  return size <= (known === "text/plain" ? MAX_TEXT : MAX_MEDIA) ? known : undefined;
}
