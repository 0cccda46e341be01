import type { Bytes } from "../crypto/format";
import { ascii, bigEndian, concat, hasText, numberAt, zeros } from "./bytes";
import { EXIF_PREFIX, orientationOnly } from "./exif";
import { bytesOf } from "./format";
import { neutralProfile } from "./icc";
import { assemble, type Part, type Span } from "./parts";
import { malformed, type Source, WINDOW_SIZE } from "./source";

const [SOI, EOI, SOS, COMMENT] = [0xd8, 0xd9, 0xda, 0xfe];
const [APP0, APP1, APP2, APP14, APP15] = [0xe0, 0xe1, 0xe2, 0xee, 0xef];
/** Starts of a frame: baseline, extended, progressive and lossless, in Huffman and arithmetic coding. */
const FRAMES = [0xc0, 0xc1, 0xc2, 0xc3, 0xc9, 0xca, 0xcb];
/** Huffman, arithmetic and quantisation tables, the number of lines, and the restart interval. */
const TABLES = [0xc4, 0xcc, 0xdb, 0xdc, 0xdd];

const JFIF_PREFIX = "JFIF\0";
const ICC_PREFIX = "ICC_PROFILE\0";
const ADOBE_PREFIX = "Adobe";

/** A segment with its marker. That of a scan takes in the coded pixels that follow it. */
interface Segment extends Span {
  marker: number;
}

/** Returns where the first marker after a scan's coded pixels starts. */
async function endOfScan(source: Source, start: number): Promise<number> {
  for (let position = start; ; ) {
    const bytes = await source.from(position, 2);
    const last = bytes.length - 1;
    for (let at = bytes.indexOf(0xff); at >= 0 && at < last; at = bytes.indexOf(0xff, at + 1)) {
      const next = bytes[at + 1] ?? 0;
      // A stuffed zero, fill and the restart markers belong to the scan.
      if (next !== 0 && next !== 0xff && (next < 0xd0 || next > 0xd7)) return position + at;
    }
    position += last;
  }
}

/** Lists the segments between the start and the end of the first picture. */
async function readSegments(source: Source): Promise<Segment[]> {
  const segments: Segment[] = [];
  for (let start = 2; ; ) {
    source.countBlock();
    const [lead, marker = 0] = await source.from(start, 2);
    if (lead === 0 || (lead === 0xff && marker === 0xff)) {
      start++;
      continue;
    }
    if (lead !== 0xff) throw malformed();
    if (marker === EOI) return segments;
    const length = numberAt(await source.from(start, 4), 2, 2);
    if (length < 2) throw malformed();
    const end = marker === SOS ? await endOfScan(source, start + 2 + length) : start + 2 + length;
    segments.push({ marker, start, end });
    start = end;
  }
}

function writeSegment(marker: number, prefix: string, ...data: Iterable<number>[]): Bytes {
  const body = concat(ascii(prefix), ...data);
  return concat([0xff, marker], bigEndian(body.length + 2, 2), body);
}

/** Writes anew the little that a viewer needs from the application segments before the first scan. */
async function rewriteHeaders(source: Source, segments: Segment[]): Promise<Bytes[]> {
  async function bodies(marker: number, prefix: string): Promise<Span[]> {
    const found: Span[] = [];
    for (const segment of segments.filter((other) => other.marker === marker)) {
      if (hasText(await source.read(segment), 4, prefix))
        found.push({ start: segment.start + 4 + prefix.length, end: segment.end });
    }
    return found;
  }
  async function first(marker: number, prefix: string): Promise<Bytes | undefined> {
    const [body] = await bodies(marker, prefix);
    return body && source.read(body);
  }

  const headers: Bytes[] = [];
  // JFIF and Adobe segments say how to read the colour channels.
  const jfif = await first(APP0, JFIF_PREFIX);
  if (jfif && jfif.length >= 9) {
    const pixelShape = numberAt(jfif, 3, 2) === numberAt(jfif, 5, 2) ? [0, 1, 0, 1] : jfif.subarray(3, 7);
    headers.push(writeSegment(APP0, JFIF_PREFIX, [1, 1, 0], pixelShape, zeros(2)));
  }
  const exif = await first(APP1, EXIF_PREFIX);
  const orientation = exif && orientationOnly(exif);
  if (orientation) headers.push(writeSegment(APP1, EXIF_PREFIX, orientation));

  // Each piece of a profile starts with its number and the count of pieces, both of one byte.
  const pieces = (await bodies(APP2, ICC_PREFIX)).slice(0, 255).map(({ start, end }) => ({ start: start + 2, end }));
  const profile = neutralProfile(await bytesOf(assemble(source.file, pieces).slice(0, WINDOW_SIZE)));
  if (profile) headers.push(writeSegment(APP2, ICC_PREFIX, [1, 1], profile));

  const adobe = await first(APP14, ADOBE_PREFIX);
  if (adobe && adobe.length >= 7)
    headers.push(writeSegment(APP14, ADOBE_PREFIX, [0, 100], zeros(4), adobe.subarray(6, 7)));
  return headers;
}

export async function cleanJPEG(source: Source): Promise<Part[]> {
  const segments = await readSegments(source);
  const picture = segments.filter(({ marker }) => marker !== COMMENT && (marker < APP0 || marker > APP15));
  const [frame, ...rest] = picture.filter(({ marker }) => !TABLES.includes(marker));
  const [firstScan] = rest;
  if (!frame || !FRAMES.includes(frame.marker) || !firstScan || rest.some(({ marker }) => marker !== SOS))
    throw malformed();
  return [
    Uint8Array.of(0xff, SOI),
    ...(await rewriteHeaders(source, segments.slice(0, segments.indexOf(firstScan)))),
    ...picture,
    Uint8Array.of(0xff, EOI),
  ];
}
