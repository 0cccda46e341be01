import * as openpgp from "openpgp/lightweight";
import { Failure } from "../failure";
import { type Bytes, type SessionKey, toHex } from "./format";
import { config } from "./settings";

const sha256 = async (bytes: Bytes) => toHex(new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)));

/** Encrypts one part of a file as a lone SEIPD packet. */
export async function sealSegment(sessionKey: SessionKey, part: Blob): Promise<{ segment: Bytes; digest: string }> {
  const plaintext = await part.arrayBuffer().catch(() => {
    throw new Failure("file_unreadable");
  });
  const message = await openpgp.createMessage({ binary: new Uint8Array(plaintext), date: new Date(0) });
  const segment = (await openpgp.encrypt({ message, sessionKey, format: "binary", config })) as Bytes;
  return { segment, digest: await sha256(segment) };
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
    const message = await openpgp.readMessage({ binaryMessage: segment, config });
    const { data } = await openpgp.decrypt({ message, sessionKeys: sessionKey, format: "binary", config });
    if (data.length !== size) throw new RangeError();
    return data as Bytes;
  } catch {
    throw new Failure("file_damaged");
  }
}
