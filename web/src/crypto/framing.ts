// Writes packets with one copy of their body (RFC 9580, 4.2.1). OpenPGP.js makes six, and frees none of them early,
// at a cost in memory that docs/performance.md states.

import { type AnyPacket, enums, PacketList } from "openpgp/lightweight";
import type { Bytes } from "./format";

const HEADER_SIZE = 6;
const FOUR_BYTE_LENGTH = 0xff;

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

/** OpenPGP.js documents these methods of a literal packet, but its types omit them. */
interface Literal {
  writeHeader(): Uint8Array;
  getBytes(): Uint8Array;
}

/** A list of one literal packet. It keeps what it has written, so that the caller can free it. */
export class LiteralPackets extends PacketList<AnyPacket> {
  written: Bytes = new Uint8Array();

  override write(): Bytes {
    const [literal] = this as unknown as [Literal];
    this.written = frame(enums.packet.literalData, [literal.writeHeader(), literal.getBytes()]);
    return this.written;
  }
}

/** With AEAD, OpenPGP.js writes a packet's body as a stream, although its types say bytes. */
export async function piecesOf(body: Uint8Array | ReadableStream<Uint8Array>): Promise<Uint8Array[]> {
  if (body instanceof Uint8Array) return [body];
  const pieces: Uint8Array[] = [];
  const reader = body.getReader();
  for (let next = await reader.read(); !next.done; next = await reader.read()) pieces.push(next.value);
  return pieces;
}
