import * as openpgp from "openpgp/lightweight";
import { Failure } from "../failure";
import { moving } from "../worker/transfer";
import { type Bytes, type SessionKey, toHex } from "./format";
import { config } from "./settings";

export const sha256 = async (bytes: Bytes) => toHex(new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)));

/** Encrypts bytes as a lone SEIPD packet. */
export async function encryptPacket(sessionKey: SessionKey, binary: Uint8Array): Promise<Bytes> {
  const message = await openpgp.createMessage({ binary, date: new Date(0) });
  return (await openpgp.encrypt({ message, sessionKey, format: "binary", config })) as Bytes;
}

export async function decryptPacket(sessionKey: SessionKey, binaryMessage: Bytes): Promise<Bytes> {
  const message = await openpgp.readMessage({ binaryMessage, config });
  return (await openpgp.decrypt({ message, sessionKeys: sessionKey, format: "binary", config })).data as Bytes;
}

/** Encrypts one part of a file. */
export async function sealSegment(sessionKey: SessionKey, part: Blob): Promise<{ segment: Bytes; digest: string }> {
  const plaintext = await part.arrayBuffer().catch(() => {
    throw new Failure("file_unreadable");
  });
  const segment = await encryptPacket(sessionKey, new Uint8Array(plaintext));
  return moving({ segment, digest: await sha256(segment) }, segment);
}

/** Decrypts a segment if it has the digest and the size that the file's signed item gives it. */
export async function openSegment(
  sessionKey: SessionKey,
  segment: Bytes,
  digest: string,
  size: number,
): Promise<Bytes> {
  try {
    if ((await sha256(segment)) !== digest) throw new RangeError();
    const data = await decryptPacket(sessionKey, segment);
    if (data.length !== size) throw new RangeError();
    return moving(data, data);
  } catch {
    throw new Failure("file_damaged");
  }
}
