import type { Bytes } from "../crypto/format";
import { ascii, concat, littleEndian, numberAt, tagAt, zeros } from "./bytes";
import { orientationOnly } from "./exif";
import { neutralProfile } from "./icc";
import { type Part, type Span, sizeOf } from "./parts";
import { malformed, type Source } from "./source";

const HEAD_SIZE = 8;
const FRAME_HEADER_SIZE = 16;
const FLAG = { profile: 0x20, alpha: 0x10, exif: 0x08, animation: 0x02 };
const BITSTREAMS = ["VP8 ", "VP8L"];

/** A chunk with its head and padding. */
interface Chunk extends Span {
  type: string;
  data: Span;
}

async function readChunks(source: Source, within: Span): Promise<Chunk[]> {
  const chunks: Chunk[] = [];
  for (let start = within.start; start < within.end; ) {
    source.countBlock();
    const head = await source.from(start, HEAD_SIZE);
    const length = numberAt(head, 4, 4, "little");
    const data = { start: start + HEAD_SIZE, end: start + HEAD_SIZE + length };
    const end = data.end + (length % 2);
    if (end > within.end) throw malformed();
    chunks.push({ type: tagAt(head, 0), start, end, data });
    start = end;
  }
  return chunks;
}

function writeChunk(type: string, data: Part[]): Part[] {
  const size = sizeOf(data);
  return [concat(ascii(type), littleEndian(size, 4)), ...data, ...(size % 2 ? [Uint8Array.of(0)] : [])];
}

/** Picks the chunks of one picture or frame: its pixels, and any transparency before them. */
function pixelChunks(chunks: Chunk[]): Chunk[] {
  const bitstream = chunks.find(({ type }) => BITSTREAMS.includes(type));
  if (!bitstream) throw malformed();
  const alpha = chunks.find(({ type, start }) => type === "ALPH" && start < bitstream.start);
  return alpha ? [alpha, bitstream] : [bitstream];
}

async function cleanAnimation(source: Source, chunks: Chunk[]): Promise<Part[]> {
  const settings = chunks.find(({ type }) => type === "ANIM");
  const frames = chunks.filter(({ type }) => type === "ANMF");
  if (!settings || sizeOf([settings.data]) !== 6 || frames.length === 0) throw malformed();
  const parts: Part[] = [settings];
  for (const frame of frames) {
    const { start, end } = frame.data;
    const inner = await readChunks(source, { start: start + FRAME_HEADER_SIZE, end });
    const kept = [{ start, end: start + FRAME_HEADER_SIZE }, ...pixelChunks(inner)];
    parts.push(...(sizeOf(kept) === end - start ? [frame] : writeChunk("ANMF", kept)));
  }
  return parts;
}

async function cleanExtended(source: Source, header: Bytes, chunks: Chunk[]): Promise<Part[]> {
  if (header.length !== 10) throw malformed();
  const flags = numberAt(header, 0, 1);
  async function rewritten(type: string, flag: number, rewrite: (data: Bytes) => Bytes | undefined): Promise<Part[]> {
    const chunk = flags & flag ? chunks.find((other) => other.type === type) : undefined;
    const data = chunk && rewrite(await source.read(chunk.data));
    return data ? writeChunk(type, [data]) : [];
  }
  const profile = await rewritten("ICCP", FLAG.profile, neutralProfile);
  const pixels = flags & FLAG.animation ? await cleanAnimation(source, chunks) : pixelChunks(chunks);
  const exif = await rewritten("EXIF", FLAG.exif, orientationOnly);
  const kept = FLAG.alpha | FLAG.animation | (profile.length ? FLAG.profile : 0) | (exif.length ? FLAG.exif : 0);
  const canvasSize = header.subarray(4);
  return [...writeChunk("VP8X", [concat([flags & kept], zeros(3), canvasSize)]), ...profile, ...pixels, ...exif];
}

export async function cleanWebP(source: Source): Promise<Part[]> {
  const end = HEAD_SIZE + numberAt(await source.from(0, HEAD_SIZE), 4, 4, "little");
  if (end > source.file.size) throw malformed();
  const chunks = await readChunks(source, { start: 12, end });
  const [first] = chunks;
  const body =
    first?.type === "VP8X"
      ? await cleanExtended(source, await source.read(first.data), chunks)
      : pixelChunks(chunks.slice(0, 1));
  return writeChunk("RIFF", [concat(ascii("WEBP")), ...body]);
}
