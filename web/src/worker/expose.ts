import { Failure } from "../failure";
import { transferOf } from "./transfer";

/** A call to a worker. If it has a listener, that is the method's last argument. */
export interface Call {
  id: number;
  method: string;
  args: unknown[];
  hasListener: boolean;
}

export type Reply = { id: number } & ({ result: unknown } | { failure: string } | { progress: number });

/** Runs in a worker, and answers the calls that `startWorker` makes. */
export function expose(methods: Record<string, (...args: never[]) => unknown>): void {
  const reply = (message: Reply) => postMessage(message, transferOf(Object.values(message)));
  addEventListener("message", async ({ data: { id, method, args, hasListener } }: MessageEvent<Call>) => {
    try {
      if (hasListener) args.push((progress: number) => reply({ id, progress }));
      reply({ id, result: await methods[method]?.(...(args as never[])) });
    } catch (error) {
      reply({ id, failure: error instanceof Failure ? error.code : "crypto_failed" });
    }
  });
}
