import { scrypt } from "@noble/hashes/scrypt.js";
import { Failure } from "../failure";
import { toHex } from "./format";

export interface Secret {
  /** Locks the private key. It never leaves the worker. */
  passphrase: string;
  /** The auth_token_hash or receipt_hash that signs in. */
  hash: string;
}

const PROGRESS_STEP = 0.02;

/** Stretches text exactly as given. The floor on logN stops a server from asking for a hash that is cheap to crack. */
export async function derive(
  text: string,
  salt: string,
  logN: number,
  onProgress?: (done: number) => void,
): Promise<Secret> {
  if (!Number.isInteger(logN) || logN < 14 || logN > 18 || typeof salt !== "string") throw new Failure("unsafe_server");
  let reported = 0;
  const encoder = new TextEncoder();
  const key = scrypt(encoder.encode(text), encoder.encode(salt), {
    N: 2 ** logN,
    r: 8,
    p: 1,
    dkLen: 64,
    onProgress(done) {
      if (done - reported < PROGRESS_STEP) return;
      reported = done;
      onProgress?.(done);
    },
  });
  const hash = await crypto.subtle.digest("SHA-512", new Uint8Array(key));
  return { passphrase: toHex(key), hash: toHex(new Uint8Array(hash)) };
}
