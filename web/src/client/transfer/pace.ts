/** How far back the speed looks, and how long it must have looked before it is told, in milliseconds. */
const WINDOW = 30_000;
const SETTLING = 2000;
const SAMPLE_EVERY = 500;

/** The recent speed of a transfer. */
export class Pace {
  private samples: { time: number; bytes: number }[] = [];

  /** Notes that bytes have been transferred in all. */
  record(bytes: number, time = performance.now()): void {
    const last = this.samples[this.samples.length - 1];
    if (last && time - last.time < SAMPLE_EVERY) return;
    this.samples.push({ time, bytes });
    // One sample from before the window stays, for links whose progress comes in rare bursts.
    while (time - (this.samples[1]?.time ?? time) > WINDOW) this.samples.shift();
  }

  /** Undefined until there is enough to go by. */
  get bytesPerSecond(): number | undefined {
    const [first, last] = [this.samples[0], this.samples[this.samples.length - 1]];
    if (!first || !last || last.time - first.time < SETTLING || last.bytes <= first.bytes) return undefined;
    return ((last.bytes - first.bytes) * 1000) / (last.time - first.time);
  }
}
