// The secrets that one worker holds. The page never sees a passphrase or an unlocked key, and they end with the worker.

import type { PrivateKey } from "openpgp/lightweight";
import { Failure } from "../failure";

export const held: { key?: PrivateKey; nextKey?: PrivateKey; passphrasesByHash: Map<string, string> } = {
  passphrasesByHash: new Map(),
};

export function present<T>(value: T | undefined): T {
  if (value === undefined) throw new Failure("crypto_failed");
  return value;
}

export const passphraseFor = (hash: string) => present(held.passphrasesByHash.get(hash));
