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
    "application/pdf": "pdf",
  }).flatMap(([type, endings]) => endings.split(" ").map((ending) => [ending, type])),
);

/** None of them is HTML or SVG. */
export const KNOWN_TYPES = [...TYPES_BY_ENDING.values()];

/** A file's type by its name alone. The type that a browser gives a file tells which browser and system it is. */
export const mediaType = (name: string) =>
  TYPES_BY_ENDING.get(name.match(/\.(\w+)$/)?.[1]?.toLowerCase() ?? "") ?? "application/octet-stream";
