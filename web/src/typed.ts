// Reads text as keyboards, input methods and clipboards deliver it. What people write is sent as they wrote it: the
// plain form is for checking, comparing and searching.

const DIGIT = /\p{Nd}/u;

/** Relies on Unicode keeping each script's digits in one run from 0 to 9. */
function asciiDigit(digit: string): string {
  const codePoint = digit.codePointAt(0) ?? 0;
  let zero = codePoint;
  while (DIGIT.test(String.fromCodePoint(zero - 1))) zero--;
  return String((codePoint - zero) % 10);
}

/** Drops invisible marks and the spaces at both ends, and makes full-width forms, digits and dashes the ordinary ones. */
export const plain = (typed: string) =>
  typed
    .replace(/[\p{Cf}\p{Variation_Selector}]/gu, "")
    .normalize("NFKC")
    .replace(/(?![0-9])\p{Nd}/gu, asciiDigit)
    .replace(/[\p{Pd}−]/gu, "-")
    .trim();

/** Drops spaces and invisible marks from both ends, and changes nothing else. */
export const trimmed = (typed: string) => typed.replace(/^[\s\p{Cf}]+|[\s\p{Cf}]+$/gu, "");

/** Keeps only letters and digits. Modifier letters go too, since a Japanese keyboard gives one for a dash. */
export const withoutSeparators = (typed: string) => plain(typed).replace(/[^\p{L}\p{Nd}]|\p{Lm}/gu, "");

/**
 * The texts to try, in order, for an existing password. Imported hashes were made without normalising, and a pasted
 * password can bring a space or an invisible mark with it.
 */
export function passwordForms(typed: string): string[] {
  return [...new Set([typed.normalize("NFC"), typed, (trimmed(typed) || typed).normalize("NFC")])];
}

/** Returns a second factor's six digits, or undefined. */
export const parseOneTimeCode = (typed: string) => withoutSeparators(typed).match(/^\d{6}$/)?.[0];

/** Returns a whole number, which may have its thousands set apart, or undefined. */
export function parseWholeNumber(typed: string): number | undefined {
  const text = plain(typed);
  return /^(\d+|\d{1,3}([\s.,'’٬]\d{3})+)$/.test(text) ? Number(text.replace(/\D/g, "")) : undefined;
}

/** A date field takes "26" for the year 26. */
export const hasShortYear = (date: string) => date.startsWith("0");
