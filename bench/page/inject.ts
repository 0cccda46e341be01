// Puts the benchmark's own modules into a browser, and calls them there.

import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { buildSync } from "esbuild";
import type * as baselines from "./baselines";
import type * as probe from "./probe";
import { type Person, until } from "./scene";

type Functions = Record<string, (...args: never[]) => unknown>;
type Caller<M extends Functions> = <K extends keyof M & string>(
  name: K,
  ...args: Parameters<M[K]>
) => Promise<Awaited<ReturnType<M[K]>>>;

export type Probe = Caller<typeof probe>;

const LIBRARIES_2016 = ["openpgp-2016/dist/openpgp.min.js", "scrypt-async/scrypt-async.js"];

function bundle(module: string): string {
  const entryPoints = [`bench/page/${module}.ts`];
  const { outputFiles } = buildSync({ entryPoints, bundle: true, write: false, globalName: "bundled" });
  return `(() => { ${outputFiles[0]?.text}; globalThis.${module} = bundled; })();`;
}

const callerOf =
  <M extends Functions>(person: Person, module: string): Caller<M> =>
  (name, ...args) =>
    person.page.evaluate(`${module}.${name}(...${JSON.stringify(args)})`) as Promise<never>;

/** Adds the probe to the page that is open. */
export async function addProbe(person: Person): Promise<Probe> {
  await person.page.evaluate(bundle("probe"));
  return callerOf<typeof probe>(person, "probe");
}

/** Presses a button, and returns the milliseconds that the probe's `time` measures. */
export async function timePress(person: Person, button: string, from: string, to: string): Promise<number> {
  const call = await addProbe(person);
  await call("time", from, to);
  await person.press(button);
  await until(to, () => call("timed"));
  return Number(await call("timed"));
}

/** Opens an empty page that holds the baselines. */
export async function openBaselines(person: Person): Promise<Caller<typeof baselines>> {
  const scripts = [...LIBRARIES_2016.map((path) => readFileSync(`node_modules/${path}`, "utf8")), bundle("baselines")];
  const page = `<!doctype html><meta charset="utf-8">${scripts.map((_, i) => `<script src="${i}"></script>`).join("")}`;
  const server = createServer(({ url = "" }, reply) => {
    if (url === "/") reply.setHeader("content-type", "text/html").end(page);
    else reply.setHeader("content-type", "text/javascript").end(scripts[Number(url.slice(1))]);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  try {
    await person.page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  } finally {
    server.close().closeAllConnections();
  }
  return callerOf<typeof baselines>(person, "baselines");
}
