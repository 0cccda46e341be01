// Builds the browser client into web/dist, which the Go binary embeds.

import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { gzipAsync } from "@gfx/zopfli";
import { type BuildOptions, build } from "esbuild";
import { minify } from "terser";
import { notices } from "./notices";
import { pages } from "./pages";

const dist = "web/dist";

const common = {
  bundle: true,
  minify: true,
  format: "esm",
  target: ["safari15", "firefox115", "chrome90"],
  // The published minified file has lost the marks that let unused code be dropped.
  alias: { "openpgp/lightweight": "./node_modules/openpgp/dist/lightweight/openpgp.mjs" },
  outdir: dist,
  legalComments: "none",
  metafile: true,
  logLevel: "warning",
} satisfies BuildOptions;

const workers = {
  "crypto-worker": "web/src/crypto/worker.ts",
  "staff-worker": "web/src/crypto/staff-worker.ts",
  "strength-worker": "web/src/pages/account/strength-worker.ts",
  "metadata-worker": "web/src/files/worker.ts",
};

/** The slower ways of saving bytes are kept for what a whistleblower's first visit loads. */
const isOnFirstVisit = (name: string) => /^(index|crypto-worker)\./.test(name);

const gzip = (name: string, content: Buffer) =>
  isOnFirstVisit(name) ? gzipAsync(content, { numiterations: 5 }) : gzipSync(content, { level: 9 });

/** Terser picks names that compress 3% better than esbuild's. It is not let change anything else. */
async function rename(path: string): Promise<void> {
  const { code } = await minify(readFileSync(path, "utf8"), { module: true, compress: false });
  if (!code) throw new Error(`${path}: no code`);
  writeFileSync(path, code);
}

const builtFiles = () => readdirSync(dist).filter((name) => name !== ".gitkeep");

for (const name of builtFiles()) rmSync(`${dist}/${name}`, { recursive: true });

const results = await Promise.all([
  // Each page is one script: over Tor, a round trip costs more than shared code saves.
  build({
    ...common,
    entryPoints: { index: "web/src/pages/whistleblower/main.tsx", staff: "web/src/pages/staff.tsx" },
  }),
  // Each worker is built alone, so that no shared part is split off the one that every visit loads.
  ...Object.entries(workers).map(([name, source]) =>
    build({ ...common, splitting: true, chunkNames: `${name}-[hash]`, entryPoints: { [name]: source } }),
  ),
]);

for (const [name, content] of pages()) writeFileSync(`${dist}/${name}`, content);
copyFileSync("web/static/icon.svg", `${dist}/icon.svg`);
writeFileSync(`${dist}/licenses.txt`, notices(results.flatMap((result) => Object.keys(result.metafile.inputs))));

for (const name of builtFiles()) {
  if (isOnFirstVisit(name) && name.endsWith(".js")) await rename(`${dist}/${name}`);
  const content = readFileSync(`${dist}/${name}`);
  writeFileSync(`${dist}/${name}.br`, brotliCompressSync(content));
  writeFileSync(`${dist}/${name}.gz`, await gzip(name, content));
}
