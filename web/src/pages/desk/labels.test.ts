import { expect, test } from "vitest";
import { sameLabel } from "./labels";

test.each([
  ["Fraud", "fraud", true],
  [" tax  fraud", "Tax fraud\u200e", true],
  ["Straße", "STRASSE", true],
  ["ΟΔΟΣ", "οδοσ", true],
  ["Café", "cafe\u0301", true],
  ["ＨＲ", "hr", true],
  ["año", "ano", false],
  ["tax fraud", "taxfraud", false],
])("%j and %j are one label: %s", (one, other, same) => {
  expect(sameLabel(one, other)).toBe(same);
});
