// Runs in the browser. It times the product's pool, with the built worker, and the baselines on the same bytes.

import { collect } from "../../web/src/client/transfer/download";
import { type Bytes, newSessionKey, randomBytes, SEGMENT_SIZE } from "../../web/src/crypto/format";
import { SEGMENTS_AT_ONCE, SegmentPool } from "../../web/src/crypto/pool";
import { newVault } from "../../web/src/crypto/vault";
import { save } from "../../web/src/ui/save";

/** MiB a second. */
export interface Speeds {
  encrypt: number;
  decrypt: number;
}

export type Contender = keyof typeof contenders;

/** Encrypts a part, and returns the function that decrypts it again. */
type Seal = (part: Blob) => Promise<() => Promise<Uint8Array>>;

interface Packet2016 {
  packets: Packet2016[];
  setBytes(bytes: Uint8Array, format: string): void;
  getBytes(): Uint8Array;
  encrypt(cipher: string, key: Uint8Array): Promise<unknown>;
  decrypt(cipher: string, key: Uint8Array): Promise<unknown>;
}

declare const openpgp: {
  packet: Record<"Literal" | "SymEncryptedIntegrityProtected", new () => Packet2016> & { List: new () => Packet2016[] };
};

const vault = newVault();
const bytesOf = async (part: Blob): Promise<Bytes> => new Uint8Array(await part.arrayBuffer());

function product(aead: boolean, size: number, signal: AbortSignal): Seal {
  const pool = new SegmentPool(vault, newSessionKey(aead), size, signal);
  return async (part) => {
    const { segment, digest } = await pool.seal(part);
    return () => pool.open(segment, digest, part.size);
  };
}

async function webCrypto(): Promise<Seal> {
  const key = await crypto.subtle.generateKey({ name: "AES-GCM", length: 256 }, false, ["encrypt", "decrypt"]);
  return async (part) => {
    const gcm = { name: "AES-GCM", iv: randomBytes(12) };
    const sealed = await crypto.subtle.encrypt(gcm, key, await part.arrayBuffer());
    await crypto.subtle.digest("SHA-256", sealed);
    return async () => {
      await crypto.subtle.digest("SHA-256", sealed);
      return new Uint8Array(await crypto.subtle.decrypt(gcm, key, sealed));
    };
  };
}

function library2016(): Seal {
  const key = randomBytes(32);
  return async (part) => {
    const literal = new openpgp.packet.Literal();
    literal.setBytes(await bytesOf(part), "binary");
    const packet = new openpgp.packet.SymEncryptedIntegrityProtected();
    packet.packets = new openpgp.packet.List();
    packet.packets.push(literal);
    await packet.encrypt("aes256", key);
    return async () => {
      packet.packets = new openpgp.packet.List();
      await packet.decrypt("aes256", key);
      return packet.packets[0]?.getBytes() ?? new Uint8Array();
    };
  };
}

const contenders = {
  modern: (size: number, signal: AbortSignal) => product(true, size, signal),
  classic: (size: number, signal: AbortSignal) => product(false, size, signal),
  webCrypto,
  library2016,
};

/** Does a job for each MiB, as many at once as a transfer does, and returns their speed. */
async function speedOf(jobs: (() => Promise<unknown>)[]): Promise<number> {
  const waiting = [...jobs];
  const start = performance.now();
  const lane = async () => {
    while (waiting.length > 0) await waiting.shift()?.();
  };
  await Promise.all(Array.from({ length: SEGMENTS_AT_ONCE }, lane));
  return (jobs.length * 1000) / (performance.now() - start);
}

/** Takes the first MiBs of the picked file there and back. Starting further workers counts as part of encrypting. */
async function measure(contender: Contender, mebibytes: number): Promise<Speeds> {
  const file = document.querySelector("input")?.files?.[0];
  if (!file) throw new Error("No file is picked");
  await vault.call("ready");
  const parts = Array.from({ length: mebibytes }, (_, n) => file.slice(n * SEGMENT_SIZE, (n + 1) * SEGMENT_SIZE));
  const running = new AbortController();
  const seal = await contenders[contender](mebibytes * SEGMENT_SIZE, running.signal);
  const openers: (() => Promise<Uint8Array>)[] = [];
  const ends: (number | undefined)[] = [];
  const encrypt = await speedOf(parts.map((part, n) => async () => (openers[n] = await seal(part))));
  const decrypt = await speedOf(openers.map((open, n) => async () => (ends[n] = (await open())[SEGMENT_SIZE - 1])));
  running.abort();
  for (const [n, part] of parts.entries())
    if (ends[n] !== (await bytesOf(part.slice(-1)))[0]) throw new Error(`${contender} changed segment ${n}`);
  return { encrypt, decrypt };
}

/** Saves that many MiB the way a download does, but with nothing to fetch or decrypt. */
async function saveFile(mebibytes: number): Promise<void> {
  async function* parts() {
    for (let n = 0; n < mebibytes; n++) {
      // A download waits for each segment too, which lets the browser take the last one off the page's hands.
      await vault.call("ready");
      yield new Uint8Array(SEGMENT_SIZE).fill(n);
    }
  }
  save(await collect(parts(), "", () => {}), "saved.zip");
}

Object.assign(globalThis, { measure, saveFile });
