import { type Remote, startWorker } from "../worker/start";
import type { PictureFormat } from "./format";
import { assemble } from "./parts";
import type { MetadataMethods } from "./worker";

/** The page's handle on the metadata worker, which is loaded for the first picture. It takes one picture at a time. */
export class Cleaner {
  private worker: Remote<MetadataMethods> | undefined;

  /** Returns the picture without its metadata. Aborting ends the worker, even one that is still loading. */
  async clean(file: Blob, format: PictureFormat, signal: AbortSignal): Promise<Blob> {
    this.worker ??= startWorker<MetadataMethods>("metadata-worker.js");
    const stop = () => this.stop();
    signal.addEventListener("abort", stop);
    try {
      return assemble(file, await this.worker.call("clean", file, format));
    } finally {
      signal.removeEventListener("abort", stop);
    }
  }

  stop(): void {
    this.worker?.stop();
    this.worker = undefined;
  }
}
