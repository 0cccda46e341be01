import fc from "fast-check";
import { expect, test } from "vitest";
import { asPhrase, exposeOverrides, inParts } from "./untrusted";

test("overrides are spelt out, and right-to-left text is left alone", () => {
  expect(exposeOverrides("a\u202eb\u202dc")).toBe("a[U+202E]b[U+202D]c");
  const honest = "\u202bمی\u200cخواهم\u200f\u202c\nשלום";
  expect(exposeOverrides(honest)).toBe(honest);
});

test("a phrase can neither end its isolation nor start a paragraph", () => {
  expect(asPhrase("a\u2069\u202b\u2067b\u2029c\u0085d\u200f")).toBe("ab c d\u200f");
});

test.each([
  ["characters", 20_000, (n) => "x".repeat(n)],
  ["lines", 500, (n) => Array(n).fill("x").join("\n")],
])("a text is one part up to its limit of %s", (_, limit, make) => {
  expect([inParts(make(limit)).length, inParts(make(limit + 1)).length]).toEqual([1, 2]);
});

test("parts lose nothing and split no character", () => {
  const run = fc.tuple(fc.constantFrom("x", "\n", "🔒", "line\n"), fc.nat(30_000));
  const isWhole = fc.property(fc.array(run, { maxLength: 4 }), (runs) => {
    const text = runs.map(([unit, count]) => unit.repeat(count)).join("");
    const parts = inParts(text);
    return parts.join("") === text && parts.every((part) => part.isWellFormed());
  });
  fc.assert(isWhole, { seed: 2016 });
});
