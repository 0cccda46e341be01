// Makes and inspects pictures for the tests, with ImageMagick and exiftool.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import type { PictureFormat } from "./format";

/** Every telling text in a test picture holds this name. */
export const AUTHOR = "Mallory";

const run = (program: string, args: string[], input?: Uint8Array) =>
  execFileSync(program, args, { input, maxBuffer: 1 << 28, stdio: "pipe" });

export const convert = (args: string, input?: Uint8Array) => run("convert", args.split(" "), input);

/** A noisy picture that is the same on every run. */
export const draw = (format: string, options = "", size = "48x32") =>
  convert(`-seed 1 -size ${size} plasma: -depth 8 ${options && `${options} `}${format}:-`);

export const setTags = (picture: Uint8Array, ...tags: string[]) => run("exiftool", ["-q", "-m", ...tags, "-"], picture);

/** Adds what a phone and an editor would leave in a picture. */
export const tagged = (picture: Uint8Array, orientation = 6, ...more: string[]) =>
  setTags(
    picture,
    ...["EXIF:Artist", "EXIF:Model", "EXIF:SerialNumber", "XMP:Creator", "IPTC:By-line", "Comment", "PNG:Author"].map(
      (tag) => `-${tag}=${AUTHOR}`,
    ),
    "-EXIF:GPSLatitude=48.8584",
    "-EXIF:GPSLongitude=2.2945",
    "-EXIF:DateTimeOriginal=2024:05:06 07:08:09",
    `-EXIF:Orientation#=${orientation}`,
    ...more,
  );

/** All that exiftool finds, warnings included, by group and name. */
export function tagsOf(picture: Uint8Array): Record<string, unknown> {
  const [tags] = JSON.parse(String(run("exiftool", ["-json", "-a", "-u", "-n", "-G1", "-ee", "-"], picture)));
  return tags;
}

const ABOUT_THE_TOOL = /^(SourceFile$|System:|ExifTool:ExifToolVersion$|Composite:(ImageSize|Megapixels)$)/;
const STRUCTURE: Record<PictureFormat, RegExp> = {
  jpeg: /^(File:(ExifByteOrder|EncodingProcess|BitsPerSample|ColorComponents|YCbCrSubSampling)|JFIF:(JFIFVersion|ResolutionUnit|[XY]Resolution)|Adobe:\w+)$/,
  png: /^(File:ExifByteOrder|PNG:(BitDepth|ColorType|Compression|Filter|Interlace|Palette|Transparency|Gamma|SRGBRendering|(WhitePoint|Red|Green|Blue)[XY]))$/,
  webp: /^(File:ExifByteOrder|RIFF:(WebP_Flags|VP8Version|\w+Scale|Alpha\w+|BackgroundColor|AnimationLoopCount|Duration))$/,
};

/** The tags that say more than how the pixels are stored. */
export function tellingTags(picture: Uint8Array, format: PictureFormat): Record<string, unknown> {
  const plain = [ABOUT_THE_TOOL, STRUCTURE[format], /:(FileType\w*|MIMEType|ImageWidth|ImageHeight)$/];
  return Object.fromEntries(Object.entries(tagsOf(picture)).filter(([tag]) => !plain.some((names) => names.test(tag))));
}

/** A digest of every frame as it is decoded, with its transparency. */
export const pixelsOf = (picture: Uint8Array) =>
  createHash("sha256").update(convert("- -depth 16 rgba:-", picture)).digest("hex");
