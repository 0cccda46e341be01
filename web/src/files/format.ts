import { type Bytes, toHex } from "../crypto/format";
import { Failure } from "../failure";

export type PictureFormat = "jpeg" | "png" | "webp";

const SIGNATURES: [PictureFormat, RegExp][] = [
  ["jpeg", /^ffd8ff/],
  ["png", /^89504e470d0a1a0a/],
  ["webp", /^52494646.{8}57454250/],
];

/** Tells a picture that can be cleaned by its first 12 bytes, whatever its name and type say. */
export async function formatOf(file: Blob): Promise<PictureFormat | "other"> {
  const start = toHex(await bytesOf(file.slice(0, 12)));
  return SIGNATURES.find(([, signature]) => signature.test(start))?.[0] ?? "other";
}

export async function bytesOf(blob: Blob): Promise<Bytes> {
  const buffer = await blob.arrayBuffer().catch(() => {
    throw new Failure("file_unreadable");
  });
  return new Uint8Array(buffer);
}
