import { save } from "../report/download";

type Cell = string | number | undefined;

/**
 * A spreadsheet runs a cell that starts with = + - or @, even after spaces or in full width. One that expects
 * semicolons or tabs also starts a cell after those, quoted or not. An apostrophe makes each of them text.
 */
const defuse = (text: string) => text.replace(/(^|[;\t\r\n])(?=[ \u00a0\u3000\p{Cf}"]*[=+\-@＝＋－＠])/gu, "$1'");

/** Writes CSV with the byte-order mark that Excel needs in order to read UTF-8. */
export function toCSV(rows: Cell[][]): string {
  const cell = (value: Cell) => `"${defuse(String(value ?? "").replaceAll("\0", "")).replaceAll('"', '""')}"`;
  return `\ufeff${rows.map((row) => `${row.map(cell).join(",")}\r\n`).join("")}`;
}

export const saveCSV = (rows: Cell[][], name: string) => save(new Blob([toCSV(rows)]), name);
