import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { type BrowserName, type Person, withPerson } from "./stage";

const PAGE = '<!doctype html><input type="file"><script src="2016.js"></script><script src="bench.js"></script>';

async function servePage() {
  const bundle = await build({ entryPoints: ["bench/files/page.ts"], bundle: true, write: false });
  const scripts = new Map<string | undefined, Uint8Array | undefined>([
    ["/bench.js", bundle.outputFiles[0]?.contents],
    ["/2016.js", readFileSync("node_modules/openpgp-2016/dist/openpgp.min.js")],
    ...readdirSync("web/dist").map((name) => [`/${name}`, readFileSync(`web/dist/${name}`)] as const),
  ]);
  const server = createServer(({ url }, response) => {
    const script = scripts.get(url);
    response.setHeader("Content-Type", `text/${script ? "javascript" : "html"}; charset=utf-8`).end(script ?? PAGE);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server;
}

/** Runs work in a new browser that shows page.ts, served beside the built client. */
export async function withPage<T>(browser: BrowserName, work: (person: Person, scratch: string) => Promise<T>) {
  const server = await servePage();
  const scratch = mkdtempSync(join(tmpdir(), "letterlock-files-"));
  try {
    return await withPerson(browser, scratch, async (person) => {
      await person.page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
      return work(person, scratch);
    });
  } finally {
    server.close();
    rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
}
