import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { crc32, deflateSync } from "node:zlib";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { clean, MAX_PARTS, MAX_PICTURE_SIZE } from "./clean";
import { orientationOnly } from "./exif";
import { formatOf } from "./format";
import { neutralProfile } from "./icc";
import { assemble } from "./parts";
import { MAX_BLOCKS, WINDOW_SIZE } from "./source";
import { AUTHOR, convert, draw, pixelsOf, setTags, tagged, tagsOf, tellingTags } from "./test-pictures";

const FORMATS = ["jpeg", "png", "webp"];
const TRANSLUCENT = "-alpha set -channel A -fx i/w +channel";
const ANIMATED = "( +clone -negate ) ( +clone -flip ) -set delay 20";

const folder = mkdtempSync(join(tmpdir(), "letterlock-pictures-"));
afterAll(() => rmSync(folder, { recursive: true }));

function onDisk(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

async function cleaned(picture, format?) {
  const file = new Blob([picture]);
  return Buffer.from(await assemble(file, await clean(file, format ?? (await formatOf(file)))).arrayBuffer());
}

const bytes = (...pieces) => Buffer.concat(pieces.map((piece) => Buffer.from(piece)));
const be32 = (...values) => bytes(...values.map((value) => [value >> 24, value >> 16, value >> 8, value]));
const le32 = (value) => be32(value).reverse();
const insert = (picture, at, ...pieces) => bytes(picture.subarray(0, at), ...pieces, picture.subarray(at));
const segment = (marker, body) => bytes([0xff, marker], be32(body.length + 2).subarray(2), body);
const pngChunk = (type, data) => bytes(be32(data.length), type, data, be32(crc32(bytes(type, data))));
const riffChunk = (type, data) => bytes(type, le32(data.length), data, data.length % 2 ? [0] : []);
const scansOf = (jpeg) => [...jpeg.toString("latin1").matchAll(/\xff\xda/g)].map(({ index }) => index);
const AFTER_IHDR = 33;

const P3 = [0.51512, 0.2412, -0.00105, 0.29198, 0.69225, 0.04189, 0.1571, 0.06657, 0.78407];
const ADOBE = [0.60974, 0.31111, 0.01947, 0.20528, 0.62567, 0.06087, 0.14919, 0.06322, 0.74457];
const PROPHOTO = [0.79767, 0.28804, 0, 0.13519, 0.71188, 0, 0.03134, 0.00009, 0.82491];
const SRGB = [0.43607, 0.22249, 0.01392, 0.38515, 0.71687, 0.09708, 0.14307, 0.06061, 0.7141];
const srgbCurve = (x) => (x < 0.04045 ? x / 12.92 : ((x + 0.055) / 1.055) ** 2.4);

/** A version 2 screen profile that names its owner. */
function profile(primaries, curve, padding = 0) {
  const xyz = (values) => bytes("XYZ \0\0\0\0", be32(...values.map((value) => Math.round(value * 65536))));
  const points = Array.from({ length: 256 }, (_, i) => be32(Math.round(curve(i / 255) * 65535)).subarray(2));
  const white = xyz([0.9642, 1, 0.8249]);
  const tags = [
    ["cprt", bytes("text\0\0\0\0", `${AUTHOR}\0`, Buffer.alloc(padding))],
    ["wtpt", white],
    ...[..."rgb"].flatMap((channel, i) => [
      [`${channel}XYZ`, xyz(primaries.slice(3 * i, 3 * i + 3))],
      [`${channel}TRC`, bytes("curv", be32(0, 256), ...points)],
    ]),
  ];
  let size = 132 + 12 * tags.length;
  const table = tags.map(([name, data]) => {
    size += data.length;
    return bytes(name, be32(size - data.length, data.length));
  });
  const header = bytes(be32(size, 0, 0x02100000), "mntrRGB XYZ ", be32(0, 0, 0), "acspAPPL", Buffer.alloc(24));
  return bytes(
    header,
    white.subarray(8),
    Buffer.alloc(48),
    be32(tags.length),
    ...table,
    ...tags.map(([, data]) => data),
  );
}

const withProfile = (picture, icc) => setTags(picture, `-ICC_Profile<=${onDisk("own.icc", icc)}`);

function animatedPNG() {
  const still = draw("png24", "-strip");
  const at = still.indexOf("IDAT");
  const pixels = still.subarray(at + 4, at + 4 + still.readUInt32BE(at - 4));
  const control = (sequence) => pngChunk("fcTL", bytes(be32(sequence, 48, 32, 0, 0, 0x1000a), [0, 0]));
  return bytes(
    still.subarray(0, AFTER_IHDR),
    pngChunk("acTL", be32(2, 0)),
    control(0),
    pngChunk("IDAT", pixels),
    control(1),
    pngChunk("fdAT", bytes(be32(2), pixels)),
    pngChunk("IEND", ""),
  );
}

describe("a tagged picture keeps its pixels and orientation, and nothing else", () => {
  test.each([
    ["jpeg", ""],
    ["jpeg", "-interlace Plane"],
    ["jpeg", "-colorspace Gray"],
    ["jpeg", "-colorspace CMYK"],
    ["png", ""],
    ["png", `${TRANSLUCENT} -interlace PNG -depth 16`],
    ["png", `${TRANSLUCENT} -colors 16 -define png:format=png8`],
    ["webp", ""],
    ["webp", TRANSLUCENT],
    ["webp", `${TRANSLUCENT} -define webp:lossless=true`],
    ["webp", `${TRANSLUCENT} ${ANIMATED}`],
  ])("%s %s", async (format, options) => {
    const original = bytes(tagged(draw(format, options)), `a video by ${AUTHOR}`);
    expect(tellingTags(original, format)).toMatchObject({ "IFD0:Artist": AUTHOR, "GPS:GPSLatitude": 48.8584 });
    const result = await cleaned(original);
    expect(tellingTags(result, format)).toEqual({ "IFD0:Orientation": 6 });
    expect(result.includes(AUTHOR)).toBe(false);
    expect(pixelsOf(result)).toBe(pixelsOf(original));
  });

  test.each([1, 2, 3, 4, 5, 6, 7, 8])("orientation %i, in either byte order", async (orientation) => {
    const original = tagged(draw("jpeg"), orientation, `-ExifByteOrder=${orientation % 2 ? "II" : "MM"}`);
    expect(tellingTags(await cleaned(original), "jpeg")).toEqual(
      orientation === 1 ? {} : { "IFD0:Orientation": orientation },
    );
  });
});

describe("JPEG", () => {
  test("loses thumbnails, other segments, text between scans, padding and a second picture", async () => {
    const plain = draw("jpeg", "-interlace Plane");
    const small = tagged(draw("jpeg", "", "8x8"));
    const hidden = [0xe0, 0xe1, 0xe2, 0xeb, 0xed, 0xee, 0xef, 0xfe].map((marker) => segment(marker, `MPF\0${AUTHOR}`));
    const betweenScans = insert(plain, scansOf(plain)[2], ...hidden);
    const thumbnailed = setTags(betweenScans, `-ThumbnailImage<=${onDisk("small.jpg", small)}`);
    expect(tagsOf(thumbnailed)).toHaveProperty(["IFD1:ThumbnailImage"]);
    const jfif = segment(0xe0, bytes("JFIF\0", [1, 2, 1, 0, 144, 0, 144, 3, 1], `${AUTHOR}..`));
    const result = await cleaned(bytes(insert(thumbnailed, 2, jfif, ...hidden, [0, 0, 0xff]), small));
    expect(result).toEqual(await cleaned(plain));
    const tables = Buffer.from([0xff, 0xdb]);
    expect(result.subarray(result.indexOf(tables))).toEqual(plain.subarray(plain.indexOf(tables)));
  });

  test.each([-2, -1, 0, 1])("ends at a marker %i bytes from the edge of the window", async (offset) => {
    const plain = await cleaned(draw("jpeg"));
    const stuffing = Buffer.alloc(WINDOW_SIZE + offset - (plain.length - 2), "ff00ffd301", "hex").fill(1, 1000);
    const long = insert(plain, plain.length - 2, stuffing);
    expect((await cleaned(bytes(long, AUTHOR, [0xff, 0xd9]))).equals(long)).toBe(true);
  });
});

describe("PNG", () => {
  test("stays animated, and loses text, time and private chunks wherever they are", async () => {
    const plain = animatedPNG();
    const hidden = ["tEXt", "zTXt", "iTXt", "tIME", "caBX", "prVt", "sPLT", "eXIf"].map((type) =>
      pngChunk(type, AUTHOR),
    );
    const result = await cleaned(insert(insert(plain, plain.length - 12, ...hidden), AFTER_IHDR, ...hidden));
    expect(result).toEqual(plain);
    expect(tagsOf(result)["PNG:AnimationFrames"]).toBe(2);
  });

  test("keeps the shape of its pixels, but not a screen's density", async () => {
    const shape = async (density) =>
      tellingTags(await cleaned(draw("png", `-units PixelsPerCentimeter -density ${density}`)), "png");
    expect(await shape("57")).toEqual({});
    expect(await shape("80x40")).toEqual({
      "PNG-pHYs:PixelsPerUnitX": 8000,
      "PNG-pHYs:PixelsPerUnitY": 4000,
      "PNG-pHYs:PixelUnits": 0,
    });
  });

  test("loses a profile that inflates without end", async () => {
    const plain = animatedPNG();
    const bomb = pngChunk("iCCP", bytes(`${AUTHOR}\0\0`, deflateSync(Buffer.alloc(100 << 20))));
    expect(await cleaned(insert(plain, AFTER_IHDR, bomb))).toEqual(plain);
  });
});

describe("WebP", () => {
  test("loses unknown chunks, inside a frame too, and gets its sizes and flags right", async () => {
    const drawn = draw("webp", ANIMATED);
    // ImageMagick 6 leaves a stray frame after the end.
    const plain = drawn.subarray(0, 8 + drawn.readUInt32LE(4));
    expect(plain.toString("latin1").match(/ANMF/g)).toHaveLength(3);
    const at = plain.indexOf("ANMF");
    const end = at + 8 + plain.readUInt32LE(at + 4);
    const hidden = riffChunk("C2PA", AUTHOR);
    const frame = riffChunk("ANMF", bytes(plain.subarray(at + 8, end), hidden));
    const original = riffChunk("RIFF", bytes(plain.subarray(8, at), frame, hidden, plain.subarray(end)));
    expect(await cleaned(tagged(original, 1))).toEqual(plain);
  });

  test("of the simple kind is left as it is", async () => {
    expect(await cleaned(draw("webp"))).toEqual(draw("webp"));
  });
});

describe("a colour profile", () => {
  const inSRGB = (picture) =>
    convert(`- -profile ${onDisk("srgb.icc", profile(SRGB, srgbCurve))} -depth 8 rgb:-`, picture);
  const distance = (one, other) => Math.max(...one.map((value, i) => Math.abs(value - other[i])));

  test.each([
    ["jpeg", "Display P3", profile(P3, srgbCurve, 100_000)],
    ["png", "Display P3", profile(P3, srgbCurve)],
    ["webp", "Display P3", profile(P3, srgbCurve)],
    ["jpeg", "RGB (1998)", profile(ADOBE, (x) => x ** 2.2)],
    ["jpeg", "ROMM RGB", profile(PROPHOTO, (x) => x ** 1.8)],
  ])("in %s is replaced by a nameless %s that gives the same colours", async (format, name, icc) => {
    const plain = draw(format);
    const original = withProfile(plain, icc);
    const result = await cleaned(original);
    expect(JSON.stringify(tagsOf(original))).toMatch(new RegExp(`APPL.*${AUTHOR}`));
    const tags = tagsOf(result);
    expect(JSON.stringify(tags)).not.toMatch(new RegExp(`APPL|${AUTHOR}|Warning`));
    expect(tags["ICC_Profile:ProfileDescription"]).toBe(name);
    const colours = inSRGB(original);
    expect(distance(inSRGB(plain), colours)).toBeGreaterThan(10);
    expect(distance(inSRGB(result), colours)).toBeLessThanOrEqual(2);
  });

  test("of a calibrated screen leaves none of its own numbers", () => {
    const calibrated = profile(
      P3.map((value) => value + 0.004),
      (x) => x ** 2.21,
    );
    expect(neutralProfile(calibrated)).toBeDefined();
    expect(neutralProfile(calibrated)).toEqual(neutralProfile(profile(P3, srgbCurve)));
  });

  test.each(FORMATS)("of another kind is removed from %s", async (format) => {
    const linear = profile(P3, (x) => x);
    expect(tellingTags(await cleaned(withProfile(draw(format), linear)), format)).toEqual({});
  });
});

describe("refusals", () => {
  const refused = (picture, code) => expect(cleaned(picture)).rejects.toMatchObject({ code });

  test.each(["gif", "tiff", "bmp"])("%s is not taken for a picture that can be cleaned", async (format) => {
    expect(await formatOf(new File([draw(format)], "photo.jpg", { type: "image/jpeg" }))).toBe("other");
  });

  test("an unknown part that a viewer would need", async () => {
    await refused(insert(draw("png"), AFTER_IHDR, pngChunk("NAME", AUTHOR)), "picture_malformed");
    await refused(insert(draw("png"), AFTER_IHDR, pngChunk("gAMA", AUTHOR)), "picture_malformed");
    await refused(insert(draw("jpeg"), 2, segment(0xf1, AUTHOR)), "picture_malformed");
  });

  test("too many bytes, blocks or parts", async () => {
    await expect(clean({ size: MAX_PICTURE_SIZE + 1 }, "png")).rejects.toMatchObject({ code: "picture_too_large" });
    const repeated = (piece, count) => Buffer.alloc(piece.length * count, piece);
    await refused(insert(draw("jpeg"), 2, repeated(segment(0xfe, ""), MAX_BLOCKS)), "picture_too_large");
    const alternating = bytes(pngChunk("IDAT", ""), pngChunk("tEXt", ""));
    await refused(insert(draw("png"), AFTER_IHDR, repeated(alternating, MAX_PARTS)), "picture_too_large");
  });
});

describe("fuzzing", () => {
  const settings = { seed: 2016, numRuns: Number(process.env.FUZZ_RUNS ?? 1500) };
  const edit = fc.record({
    at: fc.noBias(fc.nat()),
    drop: fc.oneof(fc.nat(4), fc.nat(300)),
    put: fc.array(fc.oneof(fc.constantFrom(0, 1, 0xff, 0xd9, 0xda, 0xe1), fc.nat(255)), { maxLength: 4 }),
    overwrite: fc.boolean(),
  });
  const mutationsOf = (...samples) =>
    fc.tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 3 })).map(([sample, edits]) =>
      edits.reduce((before, { at, drop, put, overwrite }) => {
        const start = at % (before.length + 1);
        return bytes(before.subarray(0, start), put, before.subarray(start + (overwrite ? put.length : drop)));
      }, sample),
    );
  const samples = {
    jpeg: () => [draw("jpeg", "-interlace Plane", "16x16"), draw("jpeg", "-colorspace CMYK", "16x16")],
    png: () => [draw("png", TRANSLUCENT, "8x8"), animatedPNG()],
    webp: () => [draw("webp", TRANSLUCENT, "16x16"), draw("webp", ANIMATED, "16x16")],
  };
  const made = {};
  function samplesOf(format) {
    made[format] ??= samples[format]().flatMap((plain) => [plain, withProfile(tagged(plain), profile(P3, srgbCurve))]);
    return made[format];
  }

  test.each(FORMATS)("a mutated %s is refused as malformed, or cleaned once and for all", async (format) => {
    const outcomes = { refused: 0, cleaned: 0 };
    await fc.assert(
      fc.asyncProperty(mutationsOf(...samplesOf(format)), async (picture) => {
        const once = await cleaned(picture, format).catch((error) => expect(error.code).toBe("picture_malformed"));
        outcomes[Buffer.isBuffer(once) ? "cleaned" : "refused"]++;
        if (Buffer.isBuffer(once)) expect((await cleaned(once, format)).equals(once)).toBe(true);
      }),
      settings,
    );
    expect(Math.min(outcomes.refused, outcomes.cleaned)).toBeGreaterThan(settings.numRuns / 20);
  });

  test.each(FORMATS)("a %s that is cut short anywhere is refused", async (format) => {
    const [, picture] = samplesOf(format);
    const codes = [];
    for (const length of picture.keys())
      codes.push(await cleaned(picture.subarray(0, length), format).catch((error) => error.code));
    expect(codes).toEqual(Array(picture.length).fill("picture_malformed"));
  });

  test("mutated EXIF gives nothing but an orientation", () => {
    const jpeg = tagged(draw("jpeg"));
    const exif = jpeg.subarray(jpeg.indexOf("Exif")).subarray(0, 200);
    const shape = /^(4d4d002a00000008000101120003000000010{3}[2-8]0{12})?$/;
    const check = (data) => shape.test(Buffer.from(orientationOnly(data) ?? []).toString("hex"));
    fc.assert(fc.property(mutationsOf(exif), check), settings);
  });

  test("a mutated profile gives ours or none", () => {
    const ours = Buffer.from(neutralProfile(profile(P3, srgbCurve)));
    const check = (data) => ours.equals(neutralProfile(data) ?? ours);
    fc.assert(fc.property(mutationsOf(profile(P3, srgbCurve), ours), check), settings);
  });
});
