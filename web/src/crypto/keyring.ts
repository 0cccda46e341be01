// What the page may ask to be done with one person's secrets.

import type { PublicKey } from "openpgp/lightweight";
import { type CheckedKey, type KeyOrOwn, type Opened, type Place, RECEIPT_LOG_N, type SessionKey } from "./format";
import { held, passphraseFor, present } from "./held";
import { lockIdentity, unlockIdentity } from "./identity";
import { keyPacketFor, openItem, type Sealing, sealItem, supportAEAD } from "./items";
import { generateKey, lockKey, readPublicKey, unlockKey } from "./keys";
import type { Bodies, Kind } from "./kinds";
import { newReceipt } from "./receipt";
import { derive } from "./secret";
import { openSegment, sealSegment, sha256 } from "./segments";
import { fingerprintOf, listedPerson, verifyList } from "./signedlist";

type Progress = (done: number) => void;

const publicKey = async (key: KeyOrOwn): Promise<PublicKey> =>
  key === null ? present(held.key).toPublic() : readPublicKey(key);

/** Returns the hash that signs in, by which later calls name the passphrase. */
async function stretch(text: string, salt: string, logN: number, onProgress: Progress): Promise<string> {
  const { hash, passphrase } = await derive(text, salt, logN, onProgress);
  held.passphrasesByHash.set(hash, passphrase);
  return hash;
}

/** Locks our key, making one first if we have none. */
async function lock(hash: string, profile: string, serverTime: number) {
  held.key ??= await generateKey(profile, serverTime);
  return {
    encPrivateKey: await lockKey(held.key, passphraseFor(hash)),
    publicKey: held.key.toPublic().armor(),
  };
}

export const keyring = {
  /** Answers once the worker has loaded, with whether it can do its job. */
  ready: () => crypto.subtle !== undefined,
  stretch,
  lock,
  lockCopy: (hash: string) => lockKey(present(held.key), passphraseFor(hash)),

  async unlock(encPrivateKey: string, hash: string): Promise<void> {
    held.key = await unlockKey(encPrivateKey, passphraseFor(hash));
  },

  /** Makes a new report's receipt and key pair. */
  async becomeWhistleblower(nodeSalt: string, profile: string, serverTime: number, onProgress: Progress) {
    const receipt = newReceipt(profile);
    const receiptHash = await stretch(receipt, nodeSalt, RECEIPT_LOG_N, onProgress);
    return { receipt, receiptHash, ...(await lock(receiptHash, profile, serverTime)) };
  },

  async seal(item: Sealing, readers: (CheckedKey | null)[]): Promise<string> {
    return sealItem(item, present(held.key), await Promise.all(readers.map(publicKey)));
  },

  async open(armored: string, place: Place, author: KeyOrOwn): Promise<Opened<Bodies[Kind]>> {
    const authorKey = await publicKey(author).catch(() => undefined);
    return authorKey ? openItem(armored, place, present(held.key), authorKey) : { problem: "not_genuine" };
  },

  keyPacket: async (sessionKey: SessionKey, reader: CheckedKey) =>
    keyPacketFor(sessionKey, await readPublicKey(reader)),

  supportAEAD: async (readers: KeyOrOwn[]) => supportAEAD(await Promise.all(readers.map(publicKey))),
  sha256,
  fingerprintOf,
  listedPerson,
  verifyList,
  lockIdentity,
  unlockIdentity,
  sealSegment,
  openSegment,
};
