import fc from "fast-check";
import { expect, test } from "vitest";
import { toCSV } from "./csv";

test("ordinary text is only quoted", () => {
  expect(toCSV([['a "b", c-d', 5, undefined]])).toBe('\ufeff"a ""b"", c-d","5",""\r\n');
});

test("no cell starts a formula, whichever separator the spreadsheet expects", () => {
  const hostile = fc.string({ unit: fc.constantFrom(...'=+-@＝ ;\t\r\n"a\0\u200b'), maxLength: 12 });
  const isInert = fc.property(hostile, (text) => {
    const cell = toCSV([[text]])
      .slice(2, -3)
      .replaceAll('""', '"');
    for (const part of cell.split(/[;\t\r\n]/)) expect(part.replace(/[\s"\u200b]/g, "")).not.toMatch(/^[=+\-@＝]/);
  });
  fc.assert(isInert, { seed: 2016, numRuns: 3000 });
});
