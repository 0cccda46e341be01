import { randomBytes } from "./format";

const LENGTH = 16;
const DIGIT = /\p{Nd}/u;

/** Returns 16 uniformly random decimal digits. */
export function newReceipt(): string {
  let receipt = "";
  while (receipt.length < LENGTH) {
    // 250 to 255 would favour the low digits.
    for (const byte of randomBytes(1)) if (byte < 250) receipt += byte % 10;
  }
  return receipt;
}

/** Relies on Unicode keeping each script's digits in one run from 0 to 9. */
function digitValue(digit: string): number {
  const codePoint = digit.codePointAt(0) ?? 0;
  let zero = codePoint;
  while (DIGIT.test(String.fromCodePoint(zero - 1))) zero--;
  return (codePoint - zero) % 10;
}

/** Finds the receipt in text with spaces, punctuation, invisible marks and the digits of any script. */
export function parseReceipt(typed: string): string | undefined {
  const text = typed.normalize("NFKC");
  const digits = [...text].filter((character) => DIGIT.test(character));
  return digits.length === LENGTH && !/\p{L}/u.test(text) ? digits.map(digitValue).join("") : undefined;
}

export const formatReceipt = (receipt: string) => receipt.replace(/.{4}(?!$)/g, "$& ");
