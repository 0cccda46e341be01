// Packet headers (RFC 9580, 4.2.1 and 5.9). OpenPGP.js copies a body six times on the way through its own, which for a
// segment takes longer than encrypting it.

import { type AnyPacket, enums, PacketList } from "openpgp/lightweight";
import type { Bytes } from "./format";

const HEADER_SIZE = 6;
const FOUR_BYTE_LENGTH = 0xff;
/** Binary data with no name, dated zero. */
const LITERAL_FIELDS = Uint8Array.of(enums.literal.binary, 0, 0, 0, 0, 0);

/** Joins the pieces of a body into one packet. */
export function frame(tag: enums.packet, body: Uint8Array[]): Bytes {
  const length = body.reduce((sum, piece) => sum + piece.length, 0);
  const packet = new Uint8Array(HEADER_SIZE + length);
  packet.set([0xc0 | tag, FOUR_BYTE_LENGTH]);
  new DataView(packet.buffer).setUint32(2, length);
  let offset = HEADER_SIZE;
  for (const piece of body) {
    packet.set(piece, offset);
    offset += piece.length;
  }
  return packet;
}

export const literalOf = (data: Uint8Array): Bytes => frame(enums.packet.literalData, [LITERAL_FIELDS, data]);

/** A packet list that is good only for encrypting: it writes a packet that is framed already. */
export const listOf = (packet: Bytes): PacketList<AnyPacket> =>
  Object.assign(new PacketList(), { write: () => packet });

/** With AEAD, OpenPGP.js writes a packet's body as a stream, although its types say bytes. */
export async function piecesOf(body: Uint8Array | ReadableStream<Uint8Array>): Promise<Uint8Array[]> {
  if (body instanceof Uint8Array) return [body];
  const pieces: Uint8Array[] = [];
  const reader = body.getReader();
  for (let next = await reader.read(); !next.done; next = await reader.read()) pieces.push(next.value);
  return pieces;
}
