import type { Bytes } from "../crypto/format";
import { ascii, bigEndian, concat, numberAt, tagAt } from "./bytes";
import { orientationOnly } from "./exif";
import { neutralProfile } from "./icc";
import type { Part, Span } from "./parts";
import { malformed, type Source, WINDOW_SIZE } from "./source";
import { inflate, store } from "./zlib";

const SIGNATURE_SIZE = 8;
/** A chunk's length, type and checksum. */
const FRAMING = 12;

/** The chunks that are copied, and the most data that each may hold. */
const COPIED = new Map(
  Object.entries({
    IHDR: 13,
    PLTE: 768,
    IDAT: Infinity,
    IEND: 0,
    tRNS: 256,
    sRGB: 1,
    gAMA: 4,
    cHRM: 32,
    cICP: 4,
    acTL: 8,
    fcTL: 26,
    fdAT: Infinity,
  }),
);

/** A profile overrides these, and they may repeat its numbers. */
const PROFILE_FALLBACKS = ["gAMA", "cHRM"];

interface Chunk extends Span {
  type: string;
}

async function readChunks(source: Source): Promise<Chunk[]> {
  const chunks: Chunk[] = [];
  for (let start = SIGNATURE_SIZE; ; ) {
    source.countBlock();
    const head = await source.from(start, FRAMING);
    const [length, type] = [numberAt(head, 0, 4), tagAt(head, 4)];
    // A chunk whose type starts with a capital cannot be left out.
    const limit = COPIED.get(type) ?? (/^[a-z][A-Za-z]{3}$/.test(type) ? Infinity : -1);
    if (length > limit) throw malformed();
    const end = start + FRAMING + length;
    chunks.push({ type, start, end });
    if (type === "IEND") return chunks;
    start = end;
  }
}

function crc32(bytes: Bytes): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc;
}

function writeChunk(type: string, data: Bytes): Bytes {
  const checked = concat(ascii(type), data);
  return concat(bigEndian(data.length, 4), checked, bigEndian(crc32(checked), 4));
}

/** The chunks whose data is written anew. Undefined leaves the chunk out. */
const REWRITTEN: Record<string, (data: Bytes) => Promise<Bytes | undefined> | Bytes | undefined> = {
  eXIf: orientationOnly,
  // Only the shape of pixels that are not square is kept, without its unit.
  pHYs: (data) =>
    data.length === 9 && numberAt(data, 0, 4) !== numberAt(data, 4, 4) ? concat(data.subarray(0, 8), [0]) : undefined,
  async iCCP(data) {
    const profile = neutralProfile(await inflate(data.subarray(data.indexOf(0) + 2), WINDOW_SIZE));
    return profile && concat(ascii("ICC\0\0"), store(profile));
  },
};

export async function cleanPNG(source: Source): Promise<Part[]> {
  const chunks = await readChunks(source);
  const first = (type: string) => chunks.find((chunk) => chunk.type === type);
  if (chunks[0]?.type !== "IHDR" || !first("IDAT")) throw malformed();

  const replacements = new Map<Chunk, Bytes>();
  for (const [type, rewrite] of Object.entries(REWRITTEN)) {
    const chunk = first(type);
    const data = chunk && (await rewrite(await source.read({ start: chunk.start + 8, end: chunk.end - 4 })));
    if (chunk && data) replacements.set(chunk, writeChunk(type, data));
  }
  const overridden = first("iCCP") ? PROFILE_FALLBACKS : [];
  const parts: Part[] = [{ start: 0, end: SIGNATURE_SIZE }];
  for (const chunk of chunks) {
    const part = COPIED.has(chunk.type) && !overridden.includes(chunk.type) ? chunk : replacements.get(chunk);
    if (part) parts.push(part);
  }
  return parts;
}
