import fc from "fast-check";
import { expect, test } from "vitest";
import { CSV_FORMS, toCSV } from "./csv";

const ENCODINGS = { program: "utf8", spreadsheet: "utf16le" };
const written = (rows, form) => Buffer.from(toCSV(rows, form)).toString(ENCODINGS[form]);

test("ordinary text is only quoted", () => {
  expect(written([['a "b", c-d', 5, undefined]], "program")).toBe('\ufeff"a ""b"", c-d","5",""\r\n');
});

test("a spreadsheet gets tabs in UTF-16, which it splits whatever its list separator is", () => {
  expect(
    written(
      [
        ["Grüße; 🔒", "a, b"],
        [1, 2],
      ],
      "spreadsheet",
    ),
  ).toBe('\ufeff"Grüße; 🔒"\t"a, b"\r\n"1"\t"2"\r\n');
});

test("no cell starts a formula, whichever separator the spreadsheet expects", () => {
  const hostile = fc.string({ unit: fc.constantFrom(...'=+-@＝ ;\t\r\n"a\0\u200b'), maxLength: 12 });
  const isInert = fc.property(hostile, fc.constantFrom(...CSV_FORMS), (text, form) => {
    const cell = written([[text]], form)
      .slice(2, -3)
      .replaceAll('""', '"');
    for (const part of cell.split(/[;\t\r\n]/)) expect(part.replace(/[\s"\u200b]/g, "")).not.toMatch(/^[=+\-@＝]/);
  });
  fc.assert(isInert, { seed: 2016, numRuns: 3000 });
});
