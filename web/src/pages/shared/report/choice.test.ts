import { expect, test } from "vitest";
import { asSeen, firstChoice, readersNow } from "./choice";

const channel = (names, choose_recipients = true) => ({
  choose_recipients,
  recipients: [...names].map((id) => ({ id, name: id })),
});
const withoutB = { ...firstChoice(channel("ab")), wanted: { a: true, b: false } };

function outcome(choice, now) {
  const { problem, ...people } = readersNow(choice, now);
  const named = Object.entries(people).flatMap(([what, list]) =>
    list.length > 0 ? [`${what} ${list.map(({ name }) => name).join("")}`] : [],
  );
  return [...named, problem].filter(Boolean).join(", ");
}

test.each([
  ["nothing changes", channel("ab"), "chosen a, leftOut b"],
  ["the chosen one is removed", channel("b"), "leftOut b, gone a, choose_recipient"],
  ["the one left out is removed", channel("a"), "chosen a, gone b"],
  ["someone joins", channel("abc"), "chosen a, leftOut bc, added c"],
  ["the choice ends", channel("ab", false), "chosen a, leftOut b, choose_everyone"],
  ["the choice ends and someone joins", channel("bc", false), "chosen c, leftOut b, added c, gone a, choose_everyone"],
  ["the channel closes", channel(""), ""],
])("b stays left out when %s", (_what, now, expected) => {
  expect(outcome(withoutB, now)).toBe(expected);
  expect(readersNow(asSeen(withoutB, now), now)).toMatchObject({ added: [], gone: [] });
  expect(readersNow(asSeen(withoutB, now), channel("abc", false)).chosen).not.toContainEqual({ id: "b", name: "b" });
});

test("someone new who was shown unticked stays out when the choice ends", () => {
  const seen = asSeen(firstChoice(channel("a")), channel("ac"));
  expect(outcome(seen, channel("ac", false))).toBe("chosen a, leftOut c, choose_everyone");
});
