// Letters that Unicode does not take apart into a base and an accent.
const PLAIN: Record<string, string> = {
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
};

/** Drops case, accents and invisible marks. */
export function fold(text: string): string {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\p{M}\p{Cf}]/gu, "")
    .replace(/[ßæœøłđðħıς]/g, (letter) => PLAIN[letter] ?? letter)
    .replace(/[‘’]/g, "'")
    .replace(/\s+/g, " ");
}

/** Splits a query into folded words and "quoted phrases", all of which a match must hold. */
export function termsOf(query: string): string[] {
  const terms =
    fold(query)
      .replace(/[“”„]/g, '"')
      .match(/"[^"]+"|[^\s"]+/g) ?? [];
  return terms.map((term) => term.replaceAll('"', ""));
}
