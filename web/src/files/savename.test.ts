import fc from "fast-check";
import { expect, test } from "vitest";
import { safeName } from "./savename";

test.each([
  ["отчёт.pdf", "отчёт.pdf"],
  ["تقرير 🔒.txt", "تقرير 🔒.txt"],
  ["../x", "_x"],
  ["..\\..\\x", "_.._x"],
  ["CON", "_CON"],
  ["com1.txt", "_com1.txt"],
  ["photo\u202egpj.exe", "photo_gpj.exe"],
  ["..", "file"],
  ["", "file"],
])("%j is saved as %j", (name, safe) => {
  expect(safeName(name)).toBe(safe);
});

test("no name is a path, hidden or too long, and the ending stays", () => {
  const isSafe = fc.property(fc.string({ unit: "binary", maxLength: 1500, size: "max" }), (stem) => {
    const name = safeName(`${stem}x.pdf`);
    expect(name).toMatch(/^[^./\\\0][^/\\\0]*$/);
    expect(name.endsWith("x.pdf")).toBe(true);
    expect(Buffer.byteLength(name)).toBeLessThanOrEqual(201);
  });
  fc.assert(isSafe, { seed: 2016 });
});
