import * as openpgp from "openpgp/lightweight";
import { Failure } from "../failure";
import { isBody, isRecord } from "./bodies";
import { type Bodies, type Kind, MAX_ITEM_SIZE, type Opened, type Place, type SessionKey, toBase64 } from "./format";
import { ANY_TIME, config } from "./settings";

const PADDING_BLOCK = 1024;
const SPACE = 0x20;
const MAX_ARMORED_SIZE = MAX_ITEM_SIZE * 1.5;

export interface Sealing {
  place: Place;
  body: unknown;
  sessionKey: SessionKey;
  serverTime: number;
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

/** Signs an item and encrypts it to its readers. */
export async function sealItem(
  item: Sealing,
  author: openpgp.PrivateKey,
  readers: openpgp.PublicKey[],
): Promise<string> {
  const date = new Date(Math.max(item.serverTime, author.getCreationTime().getTime()));
  const plaintext = await openpgp.createMessage({
    binary: pad(JSON.stringify({ v: 1, ...item.place, body: item.body })),
    date,
  });
  const message = await openpgp.sign({ message: plaintext, signingKeys: author, date, format: "object", config });
  const { sessionKey } = item;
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

async function readItem(armoredMessage: string, reader: openpgp.PrivateKey) {
  if (armoredMessage.length > MAX_ARMORED_SIZE) throw new RangeError();
  const message = await openpgp.readMessage({ armoredMessage, config });
  const [found] = await openpgp.decryptSessionKeys({ message, decryptionKeys: reader, date: ANY_TIME, config });
  if (!found) throw new RangeError();
  // A version 6 key packet, which goes with AEAD, does not name its cipher.
  const sessionKey: SessionKey = found.algorithm
    ? { data: found.data, algorithm: found.algorithm as SessionKey["algorithm"] }
    : { data: found.data, algorithm: "aes256", aeadAlgorithm: "gcm" };
  return { message, sessionKey };
}

/** Decrypts an item and checks that author signed it for place. It never throws. */
export async function openItem<K extends Kind>(
  armored: string,
  place: Place<K>,
  reader: openpgp.PrivateKey,
  author: openpgp.PublicKey,
): Promise<Opened<Bodies[K]>> {
  try {
    const { message, sessionKey } = await readItem(armored, reader);
    const options = { message, sessionKeys: sessionKey, verificationKeys: author, date: ANY_TIME, config };
    const { data, signatures } = await openpgp.decrypt({ ...options, format: "binary" });
    if (data.length > MAX_ITEM_SIZE) return { problem: "damaged" };
    const verdicts = await Promise.allSettled(signatures.map((signature) => signature.verified));
    if (!verdicts.some(({ status }) => status === "fulfilled")) return { problem: "not_genuine" };

    const item = parseJSON(data);
    if (!isRecord(item) || item.v !== 1) return { problem: "damaged" };
    if (item.kind !== place.kind || item.report_id !== place.report_id || item.id !== place.id)
      return { problem: "not_genuine" };
    return isBody(place.kind, item.body) ? { body: item.body, sessionKey } : { problem: "damaged" };
  } catch {
    return { problem: "damaged" };
  }
}
