// The browser's rows of docs/limits.md. The numbers are written out, so that a changed constant fails here.

import * as openpgp from "openpgp/lightweight";
import { expect, test, vi } from "vitest";
import vectors from "../../protocol/testdata/vectors.json";
import { exchange } from "./api/transport";
import { openItem, pad } from "./crypto/items";
import { readPublicKey, unlockKey } from "./crypto/keys";
import { isBody } from "./crypto/kinds";
import { solveProof } from "./crypto/proof";
import { signList, verifyList } from "./crypto/signedlist";
import { previewType } from "./files/preview";
import { safeName } from "./files/savename";
import { ask, hasProblems } from "./pages/shared/questionnaire/answers";
import { fewLines, titleOf } from "./pages/shared/questionnaire/describe";
import { watchIdle } from "./ui/idle";

globalThis.navigator ??= { userAgent: "" };

const MiB = 2 ** 20;
const key = await unlockKey(vectors.keys["curve v4"].locked, vectors.secrets[0].passphrase);
const place = { kind: "comment", report_id: "r", id: "i" };
const item = JSON.stringify({ v: 1, ...place, body: "x" });

/** Reports whether work succeeds, and lets through any failure but the one named. */
const unless = (code, work) =>
  Promise.resolve()
    .then(work)
    .then(
      () => true,
      (error) => (error.code === code ? false : Promise.reject(error)),
    );

async function opens({ size = 0, signatures = 1, armoredSize = 0, compressed = false }) {
  const message = await openpgp.createMessage({ binary: Buffer.from(item.padEnd(size)) });
  const signed = await openpgp.sign({ message, signingKeys: Array(signatures).fill(key), format: "object" });
  const packed = compressed ? signed.compress(openpgp.enums.compression.zlib) : signed;
  const armored = await openpgp.encrypt({ message: packed, encryptionKeys: key.toPublic() });
  return (await openItem(armored.padEnd(armoredSize), place, key, key.toPublic())).body === "x";
}

const takes = (type, length) =>
  !ask({ steps: [{ questions: [{ id: "q", type }] }] }, { "/q": "🔒".repeat(length) }, []).some(hasProblems);

const nested = (depth) => (depth === 0 ? "x" : { a: nested(depth - 1) });

const file = (size) => ({ name: "a", type: "", size, segments: Array(Math.ceil(size / MiB)).fill("") });

async function verifies(lifetime) {
  const issued = Date.now();
  const list = { issued_at: new Date(issued).toISOString(), expires_at: new Date(issued + lifetime).toISOString() };
  const signed = await signList(list, key);
  return unless("list_forged", () => verifyList(signed));
}

/** Runs work with some globals replaced, and with a clock that only it moves. */
async function inPage(globals, work) {
  vi.useFakeTimers();
  for (const [name, value] of Object.entries(globals)) vi.stubGlobal(name, value);
  try {
    return await work();
  } finally {
    vi.unstubAllGlobals();
    vi.useRealTimers();
  }
}

const staysUnlocked = (idleFor) =>
  inPage({ addEventListener() {}, document: new EventTarget() }, () => {
    const lock = vi.fn();
    watchIdle(lock);
    vi.advanceTimersByTime(idleFor);
    return lock.mock.calls.length === 0;
  });

function transferSurvives(event) {
  let request = { aborted: false };
  class Request {
    upload = {};
    open() {}
    send() {
      request = this;
    }
    abort() {
      this.aborted = true;
    }
  }
  return inPage({ XMLHttpRequest: Request, window: globalThis }, () => {
    exchange({ method: "GET", url: "", headers: {} }).catch(() => {});
    event(request);
    return !request.aborted;
  });
}

const solved = { subtle: { importKey() {}, deriveBits: () => new ArrayBuffer(4) } };

test.each([
  ["bytes of an item, sealed", MiB, (n) => unless("too_large", () => pad("x".repeat(n)))],
  ["bytes of an item, opened", MiB, (size) => opens({ size })],
  ["bytes of an item, decompressed", MiB, (size) => opens({ size, compressed: true })],
  ["bytes of an item in armor", 1.5 * MiB, (armoredSize) => opens({ armoredSize })],
  ["signatures of an item", 4, (signatures) => opens({ signatures })],
  ["nesting of a body", 8, (n) => isBody("answers", nested(n))],
  ["bytes of a file", 2048 * MiB, (n) => isBody("file", file(n))],
  ["bytes of a key", 32 << 10, (n) => unless("bad_reader_key", () => readPublicKey(key.toPublic().armor().padEnd(n)))],
  ["a short answer", 1000, (n) => takes("short_text", n)],
  ["a long answer", 100_000, (n) => takes("long_text", n)],
  ["a title", 160, (n) => titleOf({ q: "🔒".repeat(n) }, "q") === "🔒".repeat(n)],
  ["answers shown apart", 2000, (n) => fewLines(Array(n).fill({ label: "a" })).every(({ label }) => label === "a")],
  ["bytes of a file's name", 200, (n) => safeName("x".repeat(n)) === "x".repeat(n)],
  ["a previewed text", 2 * MiB, (size) => previewType({ name: "a.txt", size }) !== undefined],
  ["a previewed video", 200 * MiB, (size) => previewType({ name: "a.mp4", size }) !== undefined],
  ["milliseconds of a signed list", 366 * 86_400_000, verifies],
  ["milliseconds of idleness", 15 * 60_000 - 1, staysUnlocked],
  ["milliseconds of a stall", 90_000 - 1, (n) => transferSurvives(() => vi.advanceTimersByTime(n))],
  ["bytes of a reply", 128 * MiB, (loaded) => transferSurvives((request) => request.onprogress({ loaded }))],
  ["bits of a proof", 16, (n) => inPage({ crypto: solved }, () => unless("unsafe_server", () => solveProof("c", n)))],
])("%s: %d and no more", async (_, limit, accepts) => {
  expect([await accepts(limit), await accepts(limit + 1)]).toEqual([true, false]);
});
