// Encrypts a recipient's inbox entries. WebCrypto does it, so thousands open quickly even without a JIT. Their key is
// stored as an item that its owner signed and only they can open, and each call names it by that item.

import type { PrivateKey } from "openpgp/lightweight";
import { Failure } from "../failure";
import { accountPlace, type Bytes, fromBase64, randomBytes, toBase64 } from "./format";
import { held, present } from "./held";
import { openItem, parseJSON, sealItem } from "./items";

const KEY_PLACE = { ...accountPlace("own_data"), id: "inbox_key" };
const KEY_SIZE = 32;
const NONCE_SIZE = 12;
const TAG_SIZE = 16;
const LEAST_SIZE = 512;
const MAX_SIZES = { head: 16 << 10, text: 256 << 10 };
const SPACE = 0x20;

/** A head has a report's title and labels, and a text has what is searched. */
export type Part = keyof typeof MAX_SIZES;

let last: { sealed: string; owner: PrivateKey; key: Promise<CryptoKey | undefined> } | undefined;

async function unsealKey(sealed: string, owner: PrivateKey): Promise<CryptoKey | undefined> {
  const bytes = fromBase64(String((await openItem(sealed, KEY_PLACE, owner, owner.toPublic())).body?.key));
  if (bytes.length !== KEY_SIZE) return undefined;
  return crypto.subtle.importKey("raw", bytes, "AES-GCM", false, ["encrypt", "decrypt"]);
}

function keyIn(sealed: string): Promise<CryptoKey | undefined> {
  const owner = present(held.key);
  if (last?.sealed !== sealed || last.owner !== owner) last = { sealed, owner, key: unsealKey(sealed, owner) };
  return last.key;
}

const cipher = (part: Part, reportID: string, iv: Bytes): AesGcmParams => ({
  name: "AES-GCM",
  iv,
  additionalData: new TextEncoder().encode(`letterlock inbox 1 ${part} ${reportID}`),
});

/** Pads to a power of two, so that a size tells the server less than the report's own items do. */
function pad(part: Part, body: unknown): Bytes {
  const bytes = new TextEncoder().encode(JSON.stringify(body));
  if (bytes.length > MAX_SIZES[part]) throw new Failure("too_large");
  const padded = new Uint8Array(Math.max(LEAST_SIZE, 2 ** Math.ceil(Math.log2(bytes.length)))).fill(SPACE);
  padded.set(bytes);
  return padded;
}

// Where a browser has its own base64, that is many times faster than a script without a JIT.
const decode = (text: string) =>
  (Uint8Array as { fromBase64?(text: string): Bytes }).fromBase64?.(text) ?? fromBase64(text);
const encode = (bytes: Bytes) => (bytes as { toBase64?(): string }).toBase64?.() ?? toBase64(bytes);

async function openPart(key: CryptoKey, part: Part, reportID: string, data: string): Promise<unknown> {
  const bytes = decode(data);
  if (bytes.length > NONCE_SIZE + MAX_SIZES[part] + TAG_SIZE) throw new RangeError();
  const parameters = cipher(part, reportID, bytes.subarray(0, NONCE_SIZE));
  return parseJSON(new Uint8Array(await crypto.subtle.decrypt(parameters, key, bytes.subarray(NONCE_SIZE))));
}

export const inboxEntries = {
  /** Returns the stored key if it is ours, and otherwise a new one. */
  async usableInboxKey(stored: string, serverTime: number): Promise<string> {
    if (await keyIn(stored)) return stored;
    const owner = present(held.key);
    const body = { key: toBase64(randomBytes(KEY_SIZE)) };
    return sealItem({ place: KEY_PLACE, body, serverTime }, owner, [owner.toPublic()]);
  },

  /** Returns base64. */
  async sealEntry(sealedKey: string, part: Part, reportID: string, body: unknown): Promise<string> {
    const key = present(await keyIn(sealedKey));
    const nonce = randomBytes(NONCE_SIZE);
    const encrypted = new Uint8Array(await crypto.subtle.encrypt(cipher(part, reportID, nonce), key, pad(part, body)));
    const joined = new Uint8Array(NONCE_SIZE + encrypted.length);
    joined.set(nonce);
    joined.set(encrypted, NONCE_SIZE);
    return encode(joined);
  },

  /** Returns each one's body, or undefined for one that was not made with this key for this part and report. */
  async openEntries(sealedKey: string, part: Part, entries: [reportID: string, data: string][]): Promise<unknown[]> {
    const key = await keyIn(sealedKey);
    return Promise.all(entries.map(([id, data]) => key && openPart(key, part, id, data).catch(() => undefined)));
  },
};
