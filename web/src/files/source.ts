import type { Bytes } from "../crypto/format";
import { Failure } from "../failure";
import { bytesOf } from "./format";
import type { Span } from "./parts";

export const WINDOW_SIZE = 1 << 20;
export const MAX_BLOCKS = 100_000;

export const malformed = () => new Failure("picture_malformed");

/** Reads a picture through a window, so that little of it is in memory at a time. */
export class Source {
  readonly file: Blob;

  private window: Bytes = new Uint8Array();
  private windowStart = 0;
  private blocks = 0;

  constructor(file: Blob) {
    this.file = file;
  }

  /** Returns all that is at hand from start on, which is at least `least` bytes. Throws if the file ends sooner. */
  async from(start: number, least: number): Promise<Bytes> {
    if (start + least > this.file.size) throw malformed();
    if (start < this.windowStart || start + least > this.windowStart + this.window.length) {
      this.window = await bytesOf(this.file.slice(start, start + WINDOW_SIZE));
      this.windowStart = start;
      if (this.window.length < least) throw new Failure("file_unreadable");
    }
    return this.window.subarray(start - this.windowStart);
  }

  /** Returns a span's bytes, or as many of its first bytes as fit in the window. */
  async read({ start, end }: Span): Promise<Bytes> {
    const length = Math.min(end - start, WINDOW_SIZE);
    return (await this.from(start, length)).subarray(0, length);
  }

  /** A parser calls this for every segment or chunk, which bounds its time and memory. */
  countBlock(): void {
    if (++this.blocks > MAX_BLOCKS) throw new Failure("picture_too_large");
  }
}
