import { expect, test } from "vitest";
import { isSame, merge, ORDER, valueAt, withValueAt } from "./merge";

const merged = (before: object, mine: object, theirs: object) => merge(before, mine, theirs).merged;
const listed = (before: object, mine: object, theirs: object) =>
  merge(before, mine, theirs).changes.map(({ path, clash }) => path.join(".") + (clash ? "!" : ""));
const list = (ids: string) => ({ list: [...ids].map((id) => ({ id })) });

test("each keeps what only they changed, and texts merge by language", () => {
  const before = { name: "a", footer: { en: "a" } };
  const mine = { name: "a", footer: { en: "mine" }, privacy: { fr: "mine" } };
  const theirs = { name: "b", footer: { en: "a", de: "theirs" }, privacy: { en: "theirs" } };
  expect(merged(before, mine, theirs)).toEqual({
    name: "b",
    footer: { en: "mine", de: "theirs" },
    privacy: { fr: "mine", en: "theirs" },
  });
  expect(listed(before, mine, theirs)).toEqual(["name", "footer.de", "privacy.en"]);
});

test("where both changed one thing, mine stays and the clash is listed, unless both did the same", () => {
  const { merged, changes } = merge({ a: "", b: "" }, { a: "mine", b: "same" }, { a: "theirs", b: "same" });
  expect(merged).toEqual({ a: "mine", b: "same" });
  expect(changes).toEqual([{ path: ["a"], before: "", theirs: "theirs", clash: { mine: "mine" } }]);
});

test("what they emptied or switched off counts as their change, although the server leaves it out", () => {
  const before = { disabled: true, footer: { en: "a" }, ids: ["a"], name: "a" };
  expect(isSame(merged(before, { ...before, name: "mine" }, { name: "a" }), { name: "mine" })).toBe(true);
  expect(isSame({ a: "", b: false, c: [], d: { en: "" }, e: ["x", "y"] }, { e: ["y", "x"] })).toBe(true);
  expect(isSame(list("ab"), list("ba"))).toBe(false);
});

test("lists of ids merge as sets", () => {
  const sides = [{ ids: ["a", "b", "c"] }, { ids: ["b", "c", "m"] }, { ids: ["t", "c", "a"] }] as const;
  expect(merged(...sides)).toEqual({ ids: ["c", "m", "t"] });
  expect(listed(...sides)).toEqual(["ids"]);
});

test.each([
  ["additions keep their places", "abc", "ambc", "abtc", "ambtc", ["list.t"]],
  ["removals hold", "abc", "bc", "ab", "b", ["list.c"]],
  ["their order holds if I kept the old one", "abc", "abcm", "cab", "cmab", [`list.${ORDER}`]],
  ["two new orders clash", "abc", "bac", "acb", "bac", [`list.${ORDER}!`]],
])("in a list of entries, %s", (_, before, mine, theirs, result, changes) => {
  expect(merged(list(before), list(mine), list(theirs))).toEqual(list(result));
  expect(listed(list(before), list(mine), list(theirs))).toEqual(changes);
});

test("removing an entry or a condition that the other edited is one clash, and can be decided either way", () => {
  const question = (label: string, option: string) => ({ id: "q", label, show_if: { choices: [{ option }] } });
  const [before, edited] = [{ list: [question("a", "a")] }, { list: [question("b", "b")] }];
  expect(listed(before, edited, { list: [] })).toEqual(["list.q!"]);
  expect(listed(before, { list: [] }, edited)).toEqual(["list.q!"]);
  expect(listed(before, edited, { list: [{ id: "q", label: "a" }] })).toEqual(["list.q.show_if!"]);
  expect(withValueAt(edited, ["list", "q"], undefined)).toEqual({ list: [] });
  expect(withValueAt({ list: [] }, ["list", "q"], valueAt(edited, ["list", "q"]))).toEqual(edited);
  expect(withValueAt({ list: [] }, ["list", "q", "label"], "c")).toEqual({ list: [] });
});

test("an order can be chosen after entries have come and gone", () => {
  expect(withValueAt(list("bnc"), ["list", ORDER], [..."acb"])).toEqual(list("cbn"));
});
