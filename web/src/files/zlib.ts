import type { Bytes } from "../crypto/format";
import { bigEndian, concat, littleEndian } from "./bytes";
import { bytesOf } from "./format";

const STEP = 1024;

/** Inflates up to about limit bytes. Returns none if the data is damaged or the browser cannot inflate. */
export async function inflate(data: Bytes, limit: number): Promise<Bytes> {
  const pieces: Bytes[] = [];
  let [fed, size] = [0, 0];
  try {
    // A browser inflates whatever it is given at once, and that can grow a thousandfold.
    const input = new ReadableStream<BufferSource>({
      pull(controller) {
        if (fed >= data.length) return controller.close();
        controller.enqueue(data.slice(fed, fed + STEP));
        fed += STEP;
      },
    });
    const reader = input.pipeThrough(new DecompressionStream("deflate")).getReader();
    while (size < limit) {
      const { value } = await reader.read();
      if (!value) break;
      pieces.push(value);
      size += value.length;
    }
    await reader.cancel();
  } catch {
    return new Uint8Array();
  }
  return bytesOf(new Blob(pieces));
}

/** Wraps less than 64 KiB as a zlib stream without compressing it, so that every browser writes the same bytes. */
export function store(data: Bytes): Bytes {
  let [low, high] = [1, 0];
  for (const byte of data) {
    low = (low + byte) % 65521;
    high = (high + low) % 65521;
  }
  const lengths = [...littleEndian(data.length, 2), ...littleEndian(~data.length, 2)];
  return concat([0x78, 0x01, 0x01], lengths, data, bigEndian(high, 2), bigEndian(low, 2));
}
