import { Failure } from "../failure";
import type { Call, Reply } from "./expose";
import { transferOf } from "./transfer";

type Script = "crypto-worker.js" | "metadata-worker.js" | "staff-worker.js" | "strength-worker.js";
type Methods = Record<string, (...args: never[]) => unknown>;

export interface Remote<M extends Methods> {
  call<K extends keyof M & string>(method: K, ...args: Parameters<M[K]>): Promise<Awaited<ReturnType<M[K]>>>;
  /** Ends the worker, and with it everything in its memory. */
  stop(): void;
}

interface Pending {
  resolve(result: never): void;
  reject(error: Failure): void;
  listener?: (progress: number) => void;
}

declare const trustedTypes: { createPolicy<P>(name: string, rules: P): P } | undefined;

const rules = { createScriptURL: (script: Script) => script };
const policy = typeof trustedTypes === "undefined" ? rules : trustedTypes.createPolicy("letterlock-worker", rules);

/** Starts a worker at the first call. If its script does not load, the next call tries again. */
export function startWorker<M extends Methods>(script: Script): Remote<M> {
  const pending = new Map<number, Pending>();
  let worker: Worker | undefined;
  let stopped = false;
  let lastID = 0;

  function end(code: string): void {
    worker?.terminate();
    worker = undefined;
    for (const call of pending.values()) call.reject(new Failure(code));
    pending.clear();
  }

  function receive({ data }: MessageEvent<Reply>): void {
    const call = pending.get(data.id);
    if ("progress" in data) {
      call?.listener?.(data.progress);
      return;
    }
    pending.delete(data.id);
    if ("failure" in data) call?.reject(new Failure(data.failure));
    else call?.resolve(data.result as never);
  }

  return {
    call: (method, ...args) =>
      new Promise((resolve, reject) => {
        if (stopped) throw new Failure("cancelled");
        if (!worker) {
          worker = new Worker(policy.createScriptURL(script), { type: "module" });
          worker.onmessage = receive;
          worker.onerror = () => end("worker_failed");
        }
        const listener = typeof args[args.length - 1] === "function" ? (args.pop() as Pending["listener"]) : undefined;
        pending.set(++lastID, { resolve, reject, listener });
        worker.postMessage(
          { id: lastID, method, args, hasListener: listener !== undefined } satisfies Call,
          transferOf(args),
        );
      }),
    stop() {
      stopped = true;
      end("cancelled");
    },
  };
}
