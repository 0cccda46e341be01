import type { PictureFormat } from "./format";

// A list, since a pattern would take the end of "notes.anna" for an extension.
export const KNOWN_EXTENSIONS = new Set(
  `jpg jpeg png webp gif heic heif avif tif tiff bmp svg dng cr2 cr3 nef arw psd
  pdf txt text md rtf doc docx docm odt pages xps epub xls xlsx xlsm xlsb ods numbers csv tsv ppt pptx odp key vsdx one
  eml msg mbox pst ics vcf html htm mht mhtml xml json log sql db sqlite mdb accdb dwg dxf gpx kml dcm pcap har
  mp3 m4a aac amr wav ogg oga opus flac wma mp4 m4v mov 3gp avi mkv webm wmv mpg mpeg
  zip 7z rar tar gz tgz bz2 xz iso bin asc gpg pgp p7m`.split(/\s+/),
);

/** A name that keeps nothing of the original but a well-known extension. A picture's comes from its content. */
export function neutralName(label: string, original: string, format: PictureFormat | "other" | undefined): string {
  if (format && format !== "other") return `file-${label}.${format === "jpeg" ? "jpg" : format}`;
  const [ending = "", extension = ""] = /(?:\.tar)?\.(\w+)$/.exec(original.toLowerCase()) ?? [];
  return `file-${label}${KNOWN_EXTENSIONS.has(extension) ? ending : ""}`;
}
