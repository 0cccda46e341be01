// Prepares a stranger's text for the page. Exports keep it as it was written.

/** Spells out the two characters that make letters run backwards. Text in a right-to-left script needs neither. */
export const exposeOverrides = (text: string) => text.replace(/\u202d/g, "[U+202D]").replace(/\u202e/g, "[U+202E]");

/** For text inside a line. A <bdi> is not enough: a stray end-of-isolate mark or a new paragraph breaks out of it. */
export const asPhrase = (text: string) =>
  exposeOverrides(text)
    .replace(/[\u202a-\u202c\u2066-\u2069]/g, "")
    .replace(/[\p{Cc}\u2028\u2029]/gu, " ");

const PART_LENGTH = 20_000;
const PART_LINES = 500;

/** Cuts a text into parts that a browser lays out quickly, at the end of a line where there is one. */
export function inParts(text: string): string[] {
  const parts: string[] = [];
  for (let start = 0; start < text.length; ) {
    const next = text.slice(start, start + PART_LENGTH);
    const lines = next.split("\n", PART_LINES + 1);
    const isLast = start + next.length === text.length && lines.length <= PART_LINES;
    let part = next;
    if (!isLast) part = lines.length > 1 ? `${lines.slice(0, -1).join("\n")}\n` : next.replace(/[\ud800-\udbff]$/, "");
    parts.push(part);
    start += part.length;
  }
  return parts;
}
