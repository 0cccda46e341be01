// Encrypts exports to a key from another program, in the form that GnuPG 2.2 reads.

import * as openpgp from "openpgp/lightweight";
import { Failure } from "../failure";
import { type Bytes, type ExternalKey, newSessionKey } from "./format";
import { readUsableKey } from "./keyfile";
import { config } from "./settings";

/** A key that was made a moment ago, by a clock that runs a little ahead, counts as valid. */
const justAfter = (serverTime: number) => new Date(serverTime + 60_000);

/** Checks a key before it leaves the browser, so that a private key that was picked by mistake never does. */
export async function inspectExternalKey(source: string | Bytes, serverTime: number): Promise<ExternalKey> {
  const { key } = await readUsableKey(source, justAfter(serverTime));
  return { armored: key.armor(), fingerprint: key.getFingerprint(), owner: key.getUserIDs()[0] ?? "" };
}

let running:
  | { writer: WritableStreamDefaultWriter<Uint8Array>; output: Uint8Array[]; ended: Promise<void> }
  | undefined;

/** Starts a message, which {@link continueExternal} then feeds. It replaces one that was not finished. */
export async function beginExternal(armored: string, serverTime: number): Promise<void> {
  const date = justAfter(serverTime);
  const { key, keyID } = await readUsableKey(armored, date);
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const message = await openpgp.createMessage({ binary: readable, date });
  // Our own session key keeps it to SEIPD version 1, whatever the key says that it supports.
  const encrypted = await openpgp.encrypt({
    message,
    encryptionKeys: key,
    encryptionKeyIDs: [keyID],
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
