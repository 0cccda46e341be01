import { expect, test } from "vitest";
import cases from "../../protocol/testdata/typed.json";
import { parseReceipt, parseRecoveryKey } from "./crypto/receipt";
import { mediaType } from "./files/mediatype";
import { KNOWN_EXTENSIONS } from "./files/name";
import { ask } from "./pages/shared/questionnaire/answers";
import { parseOneTimeCode, parseWholeNumber, passwordForms } from "./typed";

test.each(cases.codes)("the code $typed", ({ typed, length, code, character }) => {
  const parse = () => (length === 16 ? parseReceipt(typed) : parseRecoveryKey(typed));
  const refusal = character
    ? { code: "stray_character", values: { character } }
    : { code: length === 16 ? "receipt_format" : "recovery_key_format" };
  if (code) expect(parse()).toBe(code);
  else expect(parse).toThrow(expect.objectContaining(refusal));
});

test.each(cases.one_time_codes)("the second factor $typed", ({ typed, code }) => {
  expect(parseOneTimeCode(typed) ?? "").toBe(code);
});

test.each(cases.passwords)("the password $typed", ({ typed, forms }) => {
  expect(passwordForms(typed)).toEqual(forms);
});

const answered = (type, typed) => ask({ steps: [{ questions: [{ id: "q", type }] }] }, { "/q": typed }, [])[0].asked[0];

test.each(cases.numbers)("the number $typed", ({ typed, accepted }) => {
  expect(answered("number", typed)).toMatchObject({ answer: typed, problem: accepted ? undefined : "form.not.number" });
});

test.each([
  ["email", "ａ＠ｂ．ｏｒｇ", undefined],
  ["date", "2026-03-31", undefined],
  ["date", "0026-03-31", "form.not.year"],
  ["date", "0202-03-31", "form.not.year"],
])("the %s %s", (type, typed, problem) => {
  expect(answered(type, typed).problem).toBe(problem);
});

test.each([
  ["۳۰", 30],
  [" ９０\u200e", 90],
  ["10,000", 10_000],
  ["10 000", 10_000],
  ["1.5", undefined],
  ["-1", undefined],
  ["", undefined],
])("the setting %j is %s", (typed, number) => {
  expect(parseWholeNumber(typed)).toBe(number);
});

test.each(Object.entries(cases.media_types))("a file that ends in %s is %s", (ending, type) => {
  expect([mediaType(`a.b.${ending}`), mediaType(`A.${ending.toUpperCase()}`)]).toEqual([type, type]);
  expect(mediaType(ending)).toBe("application/octet-stream");
});

test("a neutral name keeps the endings that the command line keeps", () => {
  expect([...KNOWN_EXTENSIONS].join(" ")).toBe(cases.known_endings);
});

test("an answer of only invisible marks is no answer", () => {
  expect(answered("short_text", "\u200f ").answer).toBe(answered("short_text", "").answer);
});
