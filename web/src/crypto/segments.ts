import * as openpgp from "openpgp/lightweight";
import { Failure } from "../failure";
import { moving } from "../worker/transfer";
import { type Bytes, type SessionKey, toHex } from "./format";
import { config } from "./settings";

export const sha256 = async (bytes: Bytes) => toHex(new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)));

/** AEAD chunks of 2 MiB: a segment and its literal header fit into one, so nothing has to be cut up or joined. */
const packetConfig = { ...openpgp.config, ...config, aeadChunkSizeByte: 15 };

/** A SEIPD packet's first byte, and the mark of a four-byte length (RFC 9580, 4.2.1). */
const HEADER_START = [0xc0 | openpgp.enums.packet.symEncryptedIntegrityProtectedData, 0xff];
const HEADER_SIZE = HEADER_START.length + 4;

/** With AEAD, OpenPGP.js writes a packet's body as a stream, although its types say bytes. */
async function piecesOf(body: Uint8Array | ReadableStream<Uint8Array>): Promise<Uint8Array[]> {
  if (body instanceof Uint8Array) return [body];
  const pieces: Uint8Array[] = [];
  const reader = body.getReader();
  for (let next = await reader.read(); !next.done; next = await reader.read()) pieces.push(next.value);
  return pieces;
}

function withHeader(body: Uint8Array[]): Bytes {
  const length = body.reduce((sum, piece) => sum + piece.length, 0);
  const packet = new Uint8Array(HEADER_SIZE + length);
  packet.set(HEADER_START);
  new DataView(packet.buffer).setUint32(HEADER_START.length, length);
  let offset = HEADER_SIZE;
  for (const piece of body) {
    packet.set(piece, offset);
    offset += piece.length;
  }
  return packet;
}

/** Encrypts bytes as a lone SEIPD packet. The header is added here because OpenPGP.js copies a body four times for it. */
export async function encryptPacket(sessionKey: SessionKey, binary: Uint8Array): Promise<Bytes> {
  const date = new Date(0);
  const message = await openpgp.createMessage({ binary, date });
  // Its types ask for a list of session keys, but it takes one.
  const key = sessionKey as unknown as openpgp.SessionKey[];
  const [packet] = (await message.encrypt([], [], key, false, [], date, [], packetConfig)).packets;
  if (!(packet instanceof openpgp.SymEncryptedIntegrityProtectedDataPacket)) throw new Failure("crypto_failed");
  return withHeader(await piecesOf(packet.write()));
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
