import type { Bytes } from "../../../crypto/format";

export type Cell = string | number | undefined;

export const CSV_FORMS = ["spreadsheet", "program"] as const;
export type CSVForm = (typeof CSV_FORMS)[number];

/**
 * A spreadsheet runs a cell that starts with = + - or @, even after spaces or in full width. One that expects
 * semicolons or tabs also starts a cell after those, quoted or not. An apostrophe makes each of them text.
 */
const defuse = (text: string) => text.replace(/(^|[;\t\r\n])(?=[ \u00a0\u3000\p{Cf}"]*[=+\-@＝＋－＠])/gu, "$1'");

function utf16(text: string): Bytes {
  const bytes = new DataView(new ArrayBuffer(2 * text.length));
  for (let at = 0; at < text.length; at++) bytes.setUint16(2 * at, text.charCodeAt(at), true);
  return new Uint8Array(bytes.buffer);
}

/**
 * Writes a table, with a byte-order mark. Excel splits UTF-8 at the system's list separator, which a page cannot know,
 * but splits UTF-16 at tabs everywhere. So a spreadsheet gets that, and a program gets commas and UTF-8.
 */
export function toCSV(rows: Cell[][], form: CSVForm): Bytes {
  const cell = (value: Cell) => `"${defuse(String(value ?? "").replaceAll("\0", "")).replaceAll('"', '""')}"`;
  const text = (separator: string) => `\ufeff${rows.map((row) => `${row.map(cell).join(separator)}\r\n`).join("")}`;
  return form === "spreadsheet" ? utf16(text("\t")) : new TextEncoder().encode(text(","));
}
