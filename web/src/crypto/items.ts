import * as openpgp from "openpgp/lightweight";
import { Failure } from "../failure";
import {
  type Header,
  MAX_ITEM_SIZE,
  newSessionKey,
  type Opened,
  type Place,
  type SessionKey,
  toBase64,
} from "./format";
import { type Bodies, headerOf, isBody, isRecord, type Kind } from "./kinds";
import { ANY_TIME, config } from "./settings";

const PADDING_BLOCK = 1024;
const SPACE = 0x20;
const MAX_ARMORED_SIZE = MAX_ITEM_SIZE * 1.5;
// The item is hashed once for each, and thousands of copies compress to nothing.
const MAX_SIGNATURES = 4;

export interface Sealing {
  place: Place;
  body: unknown;
  /** A fresh one if absent. */
  sessionKey?: SessionKey;
  serverTime: number;
  header?: Header;
}

export const parseJSON = (bytes: Uint8Array): unknown =>
  JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));

export function pad(json: string): Uint8Array {
  const bytes = new TextEncoder().encode(json);
  if (bytes.length > MAX_ITEM_SIZE) throw new Failure("too_large");
  const padded = new Uint8Array(Math.ceil(bytes.length / PADDING_BLOCK) * PADDING_BLOCK).fill(SPACE);
  padded.set(bytes);
  return padded;
}

const SEIPD_V2_FEATURE = 0x08;

/** OpenPGP.js documents this method, but its types omit it. */
interface WithSelfSignature {
  getPrimarySelfSignature(date: Date): Promise<openpgp.SignaturePacket>;
}

/** Reports whether every reader's key says that it can read SEIPD version 2. */
export async function supportAEAD(readers: openpgp.PublicKey[]): Promise<boolean> {
  const signatures = await Promise.all(
    readers.map((key) => (key as unknown as WithSelfSignature).getPrimarySelfSignature(ANY_TIME)),
  );
  return readers.length > 0 && signatures.every(({ features }) => (features?.[0] ?? 0) & SEIPD_V2_FEATURE);
}

/** Signs an item and encrypts it to its readers. */
export async function sealItem(
  item: Sealing,
  author: openpgp.PrivateKey,
  readers: openpgp.PublicKey[],
): Promise<string> {
  const date = new Date(Math.max(item.serverTime, author.getCreationTime().getTime()));
  const plaintext = await openpgp.createMessage({
    binary: pad(JSON.stringify({ v: 1, ...item.place, body: item.body, ...item.header })),
    date,
  });
  const message = await openpgp.sign({ message: plaintext, signingKeys: author, date, format: "object", config });
  const sessionKey = item.sessionKey ?? newSessionKey(await supportAEAD(readers));
  return openpgp.encrypt({ message, encryptionKeys: readers, sessionKey, date: ANY_TIME, config });
}

/** Returns the key packet, in base64, that lets one more reader open an item. */
export async function keyPacketFor(sessionKey: SessionKey, reader: openpgp.PublicKey): Promise<string> {
  return toBase64(
    await openpgp.encryptSessionKey({
      ...sessionKey,
      encryptionKeys: reader,
      date: ANY_TIME,
      format: "binary",
      config,
    }),
  );
}

export async function sessionKeyIn(
  message: openpgp.Message<string | Uint8Array>,
  reader: openpgp.PrivateKey,
): Promise<SessionKey> {
  const [found] = await openpgp.decryptSessionKeys({ message, decryptionKeys: reader, date: ANY_TIME, config });
  if (!found) throw new RangeError();
  // A version 6 key packet, which goes with AEAD, does not name its cipher.
  return found.algorithm
    ? { data: found.data, algorithm: found.algorithm as SessionKey["algorithm"] }
    : { data: found.data, algorithm: "aes256", aeadAlgorithm: "gcm" };
}

/** Decrypts an item and checks that author signed it for place. It never throws. */
export async function openItem<K extends Kind>(
  armored: string,
  place: Place<K>,
  reader: openpgp.PrivateKey,
  author: openpgp.PublicKey,
): Promise<Opened<Bodies[K]>> {
  try {
    if (armored.length > MAX_ARMORED_SIZE) throw new RangeError();
    const message = await openpgp.readMessage({ armoredMessage: armored, config });
    const sessionKey = await sessionKeyIn(message, reader);
    const signed = await message.decrypt([], [], [sessionKey], ANY_TIME, { ...openpgp.config, ...config });
    // So far only the packets up to the text are listed: one for each signature, and the text itself.
    if (signed.unwrapCompressed().packets.length > MAX_SIGNATURES + 1) return { problem: "damaged" };
    const options = { message: signed, verificationKeys: author, date: ANY_TIME, config };
    const { data, signatures } = await openpgp.verify({ ...options, format: "binary" });
    if (data.length > MAX_ITEM_SIZE) return { problem: "damaged" };
    const verdicts = await Promise.allSettled(signatures.map((signature) => signature.verified));
    if (!verdicts.some(({ status }) => status === "fulfilled")) return { problem: "not_genuine" };

    const item = parseJSON(data);
    if (!isRecord(item) || item.v !== 1) return { problem: "damaged" };
    if (item.kind !== place.kind || item.report_id !== place.report_id || item.id !== place.id)
      return { problem: "not_genuine" };
    const header = headerOf(item);
    return header && isBody(place.kind, item.body)
      ? { body: item.body, sessionKey, header }
      : { problem: "damaged", header };
  } catch {
    return { problem: "damaged" };
  }
}
