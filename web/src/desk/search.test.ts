import { expect, test } from "vitest";
import { fold, termsOf } from "./search";

test.each([
  ["Müller", "MULLER"],
  ["Straße", "strasse"],
  ["Ærø Łódź", "aero lodz"],
  ["ΟΔΌΣ", "οδος"],
  ["İstanbul’da", "istanbul'da"],
  ["كَتَبَ", "كتب"],
  ["ﬁ\u00adnal", "ＦＩＮＡＬ"],
])("%s is found by %s", (text, query) => {
  expect(fold(text)).toBe(fold(query));
});

test("a query is words and phrases", () => {
  expect(termsOf(' One  “two  Three” "four')).toEqual(["one", "two three", "four"]);
});
