import { plain } from "../../../typed";

/** Letters that Unicode does not take apart into a base and an accent, or that keyboards write in two ways. */
const SAME_LETTERS: Record<string, string> = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  ł: "l",
  đ: "d",
  ð: "d",
  ħ: "h",
  ı: "i",
  ς: "σ",
  // An Arabic and a Persian keyboard differ in yeh, kaf, heh and alef. A tatweel only stretches a word.
  "\u064a": "\u06cc",
  "\u0649": "\u06cc",
  "\u0643": "\u06a9",
  "\u0629": "\u0647",
  "\u06d5": "\u0647",
  "\u0671": "\u0627",
  "\u0640": "",
  // The Arabic separators in numbers, and the apostrophes.
  "\u066b": ".",
  "\u066c": ",",
  "‘": "'",
  "’": "'",
  ʼ: "'",
};
const HAS_SAME_LETTER = new RegExp(`[${Object.keys(SAME_LETTERS).join("")}]`, "g");

/** Returns the plain form of a text, without case and accents. */
export function fold(text: string): string {
  return plain(text.replaceAll("№", "No."))
    .normalize("NFD")
    .toLowerCase()
    .replace(/\p{M}/gu, "")
    .replace(HAS_SAME_LETTER, (letter) => SAME_LETTERS[letter] ?? letter)
    .replace(/\s+/g, " ");
}

/** "No. 12" as the staff's languages write it, and as people type it. */
const REPORT_NUMBER = /(?:^|\s)(?:#|n\.?[or°]?\.?) ?(\d+)(?!\S)/;

/** Finds a report's number in a query, and returns it with the query's other terms. */
export function numberIn(query: string): { number: number; others: string[] } | undefined {
  const folded = fold(query);
  const digits = REPORT_NUMBER.exec(folded)?.[1];
  return digits ? { number: Number(digits), others: termsOf(folded.replace(REPORT_NUMBER, " ")) } : undefined;
}

/** Splits a query into folded words and "quoted phrases", all of which a match must hold. */
export function termsOf(query: string): string[] {
  const terms =
    fold(query)
      .replace(/[“”„«»]/g, '"')
      .match(/"[^"]+"|[^\s"]+/g) ?? [];
  return terms.map((term) => term.replaceAll('"', ""));
}
