import fc from "fast-check";
import { expect, test } from "vitest";
import vectors from "../../../protocol/testdata/vectors.json";
import { newID, newSessionKey } from "./format";
import { openItem, sealItem } from "./items";
import { readPublicKey, unlockKey } from "./keys";
import { solveProof } from "./proof";
import { newReceipt, parseReceipt } from "./receipt";
import { derive } from "./secret";
import { openSegment, sealSegment } from "./segments";

// The browser build looks at this for AES-GCM, and Node 20 has none.
globalThis.navigator ??= { userAgent: "" };

const privateKey = (name) => unlockKey(vectors.keys[name].locked, vectors.secrets[0].passphrase);
const publicKey = (name) => readPublicKey(vectors.keys[name].public);
const bytes = (base64) => new Uint8Array(Buffer.from(base64, "base64"));
const seeded = { seed: 2016, numRuns: 30 };

test.each(vectors.secrets)("derives from $text", async ({ text, salt, log_n, passphrase, hash }) => {
  expect(await derive(text, salt, log_n)).toEqual({ passphrase, hash });
});

test.each([0, 13, 19, 14.5, "14", undefined])("refuses kdf_log_n %s", async (logN) => {
  await expect(derive("a", "b", logN)).rejects.toMatchObject({ code: "unsafe_server" });
});

test.each(vectors.receipts)("reads the receipt $typed", ({ typed, receipt }) => {
  if (receipt) expect(parseReceipt(typed)).toBe(receipt);
  else expect(() => parseReceipt(typed)).toThrow();
});

test.each(vectors.proofs)("solves $challenge", async ({ challenge, difficulty, proof }) => {
  expect(await solveProof(challenge, difficulty)).toBe(proof);
});

test.each(vectors.items)("item: $name", async ({ message, place, reader, author, outcome, body }) => {
  const opened = await openItem(message, place, await privateKey(reader), await publicKey(author));
  expect([opened.problem ?? "ok", opened.body]).toEqual([outcome, body]);
});

test.each(vectors.files)("file: $name", async ({ message, place, segment, content, outcome }) => {
  const { body, sessionKey } = await openItem(message, place, await privateKey("reader"), await publicKey("author"));
  const opened = body && (await openSegment(sessionKey, bytes(segment), body.segments[0], body.size).catch(() => {}));
  expect(opened).toEqual(outcome === "ok" ? bytes(content) : undefined);
});

test("any text reaches readers with any kind of key", async () => {
  const author = await privateKey("author");
  const readers = await Promise.all(["reader", "curve v4", "curve v6"].map(privateKey));
  const keys = readers.map((reader) => reader.toPublic());
  const roundTrip = fc.asyncProperty(fc.string({ unit: "binary", maxLength: 2000 }), async (body) => {
    const place = { kind: "comment", report_id: newID(), id: newID() };
    const armored = await sealItem({ place, body, sessionKey: newSessionKey(), serverTime: Date.now() }, author, keys);
    for (const reader of readers) expect((await openItem(armored, place, reader, author.toPublic())).body).toBe(body);
  });
  await fc.assert(roundTrip, seeded);
});

test("any bytes survive as a segment", async () => {
  const roundTrip = fc.asyncProperty(fc.uint8Array({ maxLength: 5000, size: "max" }), async (content) => {
    const key = newSessionKey();
    const { segment, digest } = await sealSegment(key, new Blob([content]));
    expect(await openSegment(key, segment, digest, content.length)).toEqual(content);
  });
  await fc.assert(roundTrip, seeded);
});

test("deeply nested answers are one damaged item", async () => {
  const author = await privateKey("author");
  const place = { kind: "answers", report_id: newID(), id: newID() };
  const body = { deep: JSON.parse("[".repeat(500) + "]".repeat(500)) };
  const armored = await sealItem({ place, body, sessionKey: newSessionKey(), serverTime: 0 }, author, [author]);
  expect(await openItem(armored, place, author, author.toPublic())).toEqual({
    problem: "damaged",
    header: { guarded: false },
  });
});

test.each([
  ["classic", 10, 100],
  ["modern", 32, 160],
])("%s receipts are uniform", (profile, base, bound) => {
  // Modulo bias would give about 290; a fair source passes the bound less than once in 10^16 runs.
  const receipts = 50_000;
  const alphabet = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
  const counts = Array(base).fill(0);
  for (let i = 0; i < receipts; i++) for (const digit of newReceipt(profile)) counts[alphabet.indexOf(digit)]++;
  const expected = (receipts * 16) / base;
  expect(counts.reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0)).toBeLessThan(bound);
});
