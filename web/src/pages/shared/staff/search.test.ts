import { expect, test } from "vitest";
import { applyFilter, NO_FILTER } from "../../desk/inbox/filter";
import { fold, termsOf } from "./search";

test.each([
  ["Müller", "MULLER"],
  ["Straße", "strasse"],
  ["Ærø Łódź", "aero lodz"],
  ["ΟΔΌΣ", "οδος"],
  ["İstanbul’da", "istanbul'da"],
  ["كَتَبَ", "كتب"],
  ["ﬁ\u00adnal", "ＦＩＮＡＬ"],
  ["۴۵۶۷", "4567"],
  ["٤٥٦٧", "۴۵۶۷"],
  ["۱۲٫۵", "12.5"],
  ["علي", "علی"],
  ["كتـــاب", "کتاب"],
  ["مؤسسة", "موسسه"],
  ["2024–25", "2024-25"],
  ["пам’ять", "памʼять"],
])("%s is found by %s", (text, query) => {
  expect(fold(text)).toBe(fold(query));
});

test("a query is words and phrases", () => {
  expect(termsOf(' One  “two  Three” "four')).toEqual(["one", "two three", "four"]);
});

const TEXTS = { 12: "an invoice", 120: "he said no 3 times", 7: "see contract № 12" };
const rows = Object.keys(TEXTS).map((number) => ({ number: Number(number) }));
const known = { headOf: () => undefined, textOf: ({ number }) => ({ folded: fold(TEXTS[number]) }) };

test.each([
  ["No. 12", [7, 12]],
  ["no.12", [12]],
  ["Nr. 12", [12]],
  ["N.º 12", [12]],
  ["n° 12", [12]],
  ["#۱۲", [12]],
  ["No. 12 invoice", [12]],
  ["invoice No. 120", []],
  ["said no 3 times", [120]],
])("%s finds the reports %j", (query, numbers) => {
  const found = applyFilter(rows, { ...NO_FILTER, query, order: "oldest" }, known);
  expect(found.map(({ number }) => number)).toEqual(numbers);
});
