import * as openpgp from "openpgp/lightweight";
import { Failure } from "../failure";
import { moving, release } from "../worker/transfer";
import { type Bytes, type SessionKey, toHex } from "./format";
import { frame, LiteralPackets, piecesOf } from "./framing";
import { config } from "./settings";

export const sha256 = async (bytes: Bytes) => toHex(new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)));

/** AEAD chunks of 2 MiB: a segment and its literal header fit into one, so nothing has to be cut up or joined. */
const packetConfig = { ...openpgp.config, ...config, aeadChunkSizeByte: 15 };

/** Encrypts bytes as a lone SEIPD packet. */
export async function encryptPacket(sessionKey: SessionKey, binary: Uint8Array): Promise<Bytes> {
  // A true date would tell a reader when a file was picked.
  const literal = await openpgp.createMessage({ binary, date: new Date(0) });
  const packets = new LiteralPackets();
  packets.push(...literal.packets);
  const message = new openpgp.Message(packets);
  // Its types ask for a list of session keys, but it takes one.
  const key = sessionKey as unknown as openpgp.SessionKey[];
  const [packet] = (await message.encrypt([], [], key, false, [], undefined, [], packetConfig)).packets;
  if (!(packet instanceof openpgp.SymEncryptedIntegrityProtectedDataPacket)) throw new Failure("crypto_failed");
  const pieces = await piecesOf(packet.write());
  const framed = frame(openpgp.enums.packet.symEncryptedIntegrityProtectedData, pieces);
  release(packets.written, ...pieces);
  return framed;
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
  release(new Uint8Array(plaintext));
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
