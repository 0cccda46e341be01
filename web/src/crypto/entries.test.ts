import { beforeEach, expect, test } from "vitest";
import { inboxEntries } from "./entries";
import { accountPlace, fromBase64, randomBytes, toBase64 } from "./format";
import { held } from "./held";
import { sealItem } from "./items";
import { generateKey } from "./keys";

globalThis.navigator ??= { userAgent: "" };

const { usableInboxKey, sealEntry, openEntries } = inboxEntries;
const [own, other] = [await generateKey("modern", Date.now()), await generateKey("modern", Date.now())];
const newKey = () => usableInboxKey("", Date.now());

beforeEach(() => {
  held.key = own;
});

test("an entry opens only with its key, as its part, for its report, and unchanged", async () => {
  const key = await newKey();
  const sealed = await sealEntry(key, "head", "a", { title: "x" });
  const flipped = toBase64(fromBase64(sealed).map((byte, at) => (at === 20 ? byte ^ 1 : byte)));
  const tried = [sealed, flipped, "", "not base64"].map((data) => ["a", data]);
  const opened = await openEntries(key, "head", [...tried, ["b", sealed]]);
  expect(opened).toEqual([{ title: "x" }, undefined, undefined, undefined, undefined]);
  expect(await openEntries(key, "text", [["a", sealed]])).toEqual([undefined]);
  expect(await openEntries(await newKey(), "head", [["a", sealed]])).toEqual([undefined]);
  expect(await openEntries(key, "head", [["a", sealed]])).toEqual([{ title: "x" }]);
  held.key = other;
  expect(await openEntries(key, "head", [["a", sealed]])).toEqual([undefined]);
});

test("only a key that its owner signed for this use is used", async () => {
  const plant = (id, author) =>
    sealItem(
      { place: { ...accountPlace("own_data"), id }, body: { key: toBase64(randomBytes(32)) }, serverTime: 0 },
      author,
      [own.toPublic()],
    );
  const keys = [await plant("inbox_key", own), await plant("inbox_key", other), await plant("", own)];
  const kept = [];
  for (const key of keys) kept.push((await usableInboxKey(key, 0)) === key);
  expect(kept).toEqual([true, false, false]);
});

test.each([
  ["head", 3, 512],
  ["head", 513, 1024],
  ["head", 16 << 10, 16 << 10],
  ["head", (16 << 10) + 1, "too_large"],
  ["text", 256 << 10, 256 << 10],
  ["text", (256 << 10) + 1, "too_large"],
])("a %s of %d bytes is stored as %s", async (part, size, stored) => {
  const sealing = sealEntry(await newKey(), part, "a", "x".repeat(size - 2));
  expect(
    await sealing.then(
      (data) => fromBase64(data).length - 28,
      (error) => error.code,
    ),
  ).toBe(stored);
});
