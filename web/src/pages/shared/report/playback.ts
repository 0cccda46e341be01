// Finds out whether the browser plays media at all. At its Safer level, Tor Browser adds a policy that refuses every
// blob to a player, and the player then reports the same error as for a file that it cannot decode.

const SAMPLES = 800;
const PATIENCE = 3000;

/** A tenth of a second of silence, as 8-bit mono WAV at 8 kHz, which every browser decodes. */
function silence(): Blob {
  const number = (value: number) => Uint8Array.of(value, value >> 8, value >> 16, value >> 24);
  const format = [number(16), Uint8Array.of(1, 0, 1, 0), number(8000), number(8000), Uint8Array.of(1, 0, 8, 0)];
  const data = ["data", number(SAMPLES), new Uint8Array(SAMPLES).fill(128)];
  return new Blob(["RIFF", number(36 + SAMPLES), "WAVEfmt ", ...format, ...data], { type: "audio/wav" });
}

/** Tries a sound that is known to be good. A browser that waits for a press before it loads one is not blocking. */
export async function isMediaBlocked(): Promise<boolean> {
  const source = URL.createObjectURL(silence());
  const blocked = await new Promise<boolean>((resolve) => {
    const player = new Audio(source);
    player.onerror = () => resolve(true);
    player.onloadedmetadata = () => resolve(false);
    setTimeout(resolve, PATIENCE, false);
  });
  URL.revokeObjectURL(source);
  return blocked;
}
