// Encrypts exports to a key from another program, in the form that GnuPG 2.2 reads.

import * as openpgp from "openpgp/lightweight";
import { Failure } from "../failure";
import { type Bytes, newSessionKey } from "./format";
import { config } from "./settings";

export interface ExternalKey {
  armored: string;
  fingerprint: string;
  owner: string;
}

const UNDERSTOOD_BY_GNUPG = ["rsaEncryptSign", "rsaEncrypt", "ecdh"];

async function readUsableKey(source: string | Bytes, serverTime: number): Promise<openpgp.PublicKey> {
  const reading =
    typeof source === "string" ? openpgp.readKeys({ armoredKeys: source }) : openpgp.readKeys({ binaryKeys: source });
  const [key, ...others] = await reading.catch(() => []);
  if (!key || others.length > 0) throw new Failure("external_key_unreadable");
  if (key.isPrivate()) throw new Failure("external_key_private");
  const encrypting = await key.getEncryptionKey(undefined, new Date(serverTime + 60_000)).catch(() => {
    throw new Failure("external_key_expired");
  });
  if (key.keyPacket.version !== 4 || !UNDERSTOOD_BY_GNUPG.includes(encrypting.getAlgorithmInfo().algorithm))
    throw new Failure("external_key_too_new");
  return key;
}

/** Checks a key before it leaves the browser, so that a private key that was picked by mistake never does. */
export async function inspectExternalKey(source: string | Bytes, serverTime: number): Promise<ExternalKey> {
  const key = await readUsableKey(source, serverTime);
  return { armored: key.armor(), fingerprint: key.getFingerprint(), owner: key.getUserIDs()[0] ?? "" };
}

let running:
  | { writer: WritableStreamDefaultWriter<Uint8Array>; output: Uint8Array[]; ended: Promise<void> }
  | undefined;

/** Starts a message, which {@link continueExternal} then feeds. It replaces one that was not finished. */
export async function beginExternal(armored: string, serverTime: number): Promise<void> {
  const encryptionKeys = await readUsableKey(armored, serverTime);
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const date = new Date(serverTime + 60_000);
  const message = await openpgp.createMessage({ binary: readable, date });
  // Our own session key keeps it to SEIPD version 1, whatever the key says that it supports.
  const encrypted = await openpgp.encrypt({
    message,
    encryptionKeys,
    sessionKey: newSessionKey(),
    date,
    format: "binary",
    config,
  });
  const output: Uint8Array[] = [];
  const ended = (encrypted as ReadableStream<Uint8Array>).pipeTo(
    new WritableStream({ write: (part) => void output.push(part) }),
  );
  running = { writer: writable.getWriter(), output, ended };
}

/** Takes the next plaintext, or null at the end, and returns the ciphertext that is ready. */
export async function continueExternal(plaintext: Uint8Array | null): Promise<Uint8Array[]> {
  if (!running) throw new Failure("crypto_failed");
  const { writer, output, ended } = running;
  await (plaintext ? Promise.race([writer.write(plaintext), ended]) : Promise.all([writer.close(), ended]));
  return output.splice(0);
}
