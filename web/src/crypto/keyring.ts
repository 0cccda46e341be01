// One person's secrets, and what the page may ask to be done with them. The page never sees a passphrase or an
// unlocked key: they live here, in the worker, and end with it.

import type { PrivateKey, PublicKey } from "openpgp/lightweight";
import { Failure } from "../failure";
import { beginExternal, continueExternal, inspectExternalKey } from "./external";
import { type Bodies, type Kind, type Opened, type Place, RECEIPT_LOG_N, type SessionKey } from "./format";
import { lockIdentity, unlockIdentity } from "./identity";
import { keyPacketFor, openItem, type Sealing, sealItem } from "./items";
import { generateKey, lockKey, readPublicKey, unlockKey } from "./keys";
import { solveProof } from "./proof";
import { newReceipt } from "./receipt";
import { derive } from "./secret";
import { openSegment, sealSegment } from "./segments";

/** An armored public key, or null for our own, for which the server's word is not needed. */
export type KeyOrOwn = string | null;

type Progress = (done: number) => void;

const passphrasesByHash = new Map<string, string>();
let unlocked: PrivateKey | undefined;

function present<T>(value: T | undefined): T {
  if (value === undefined) throw new Failure("crypto_failed");
  return value;
}

const publicKey = async (key: KeyOrOwn): Promise<PublicKey> =>
  key === null ? present(unlocked).toPublic() : readPublicKey(key);

/** Returns the hash that signs in, by which later calls name the passphrase. */
async function stretch(text: string, salt: string, logN: number, onProgress: Progress): Promise<string> {
  const { hash, passphrase } = await derive(text, salt, logN, onProgress);
  passphrasesByHash.set(hash, passphrase);
  return hash;
}

/** Locks our key, making one first if we have none. */
async function lock(hash: string, profile: string, serverTime: number) {
  unlocked ??= await generateKey(profile, serverTime);
  return {
    encPrivateKey: await lockKey(unlocked, present(passphrasesByHash.get(hash))),
    publicKey: unlocked.toPublic().armor(),
  };
}

export const keyring = {
  /** Answers once the worker has loaded, with whether it can do its job. */
  ready: () => crypto.subtle !== undefined,
  stretch,
  lock,

  async unlock(encPrivateKey: string, hash: string): Promise<void> {
    unlocked = await unlockKey(encPrivateKey, present(passphrasesByHash.get(hash)));
  },

  /** Makes a new report's receipt and key pair. */
  async becomeWhistleblower(nodeSalt: string, profile: string, serverTime: number, onProgress: Progress) {
    const receipt = newReceipt();
    const receiptHash = await stretch(receipt, nodeSalt, RECEIPT_LOG_N, onProgress);
    return { receipt, receiptHash, ...(await lock(receiptHash, profile, serverTime)) };
  },

  async seal(item: Sealing, readers: KeyOrOwn[]): Promise<string> {
    return sealItem(item, present(unlocked), await Promise.all(readers.map(publicKey)));
  },

  async open(armored: string, place: Place, author: KeyOrOwn): Promise<Opened<Bodies[Kind]>> {
    const authorKey = await publicKey(author).catch(() => undefined);
    return authorKey ? openItem(armored, place, present(unlocked), authorKey) : { problem: "not_genuine" };
  },

  keyPacket: async (sessionKey: SessionKey, reader: string) => keyPacketFor(sessionKey, await readPublicKey(reader)),

  lockIdentity,
  unlockIdentity,
  inspectExternalKey,
  beginExternal,
  continueExternal,
  sealSegment,
  openSegment,
  solveProof,
};
