// Builds the browser client into web/dist, which the Go binary embeds.

import { createHash } from "node:crypto";
import { copyFileSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { gzipAsync } from "@gfx/zopfli";
import { type BuildOptions, build } from "esbuild";
import { minify } from "terser";
import { notices } from "./notices";
import { pages } from "./pages";

const dist = "web/dist";
const PUBLIC_PAGE = "web/src/pages/whistleblower/main.tsx";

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

/** Names own.js for this build, so that a page from before an upgrade cannot load one that does not fit it. */
function markBuild(): void {
  const [index, own] = [readFileSync(`${dist}/index.js`, "utf8"), readFileSync(`${dist}/own.js`, "utf8")];
  const name = `own-${createHash("sha256").update(index).update(own).digest("hex").slice(0, 8)}.js`;
  renameSync(`${dist}/own.js`, `${dist}/${name}`);
  writeFileSync(`${dist}/index.js`, index.replace("own-BUILD.js", name));
}

const builtFiles = () => readdirSync(dist).filter((name) => name !== ".gitkeep");

for (const name of builtFiles()) rmSync(`${dist}/${name}`, { recursive: true });

const results = await Promise.all([
  // Each page starts as one script: over Tor, a round trip costs more than shared code saves.
  build({ ...common, entryPoints: { staff: "web/src/pages/staff.tsx" } }),
  // Since both entries hold all of the public page, that becomes their shared chunk, and own.js only what it adds.
  build({
    ...common,
    splitting: true,
    chunkNames: "index",
    inject: [PUBLIC_PAGE],
    entryPoints: { unused: PUBLIC_PAGE, own: "web/src/pages/whistleblower/own.tsx" },
  }),
  // Each worker is built alone, so that no shared part is split off the one that every visit loads.
  ...Object.entries(workers).map(([name, source]) =>
    build({ ...common, splitting: true, chunkNames: `${name}-[hash]`, entryPoints: { [name]: source } }),
  ),
]);

rmSync(`${dist}/unused.js`);
renameSync(`${dist}/unused.css`, `${dist}/index.css`);
markBuild();

for (const [name, content] of pages()) writeFileSync(`${dist}/${name}`, content);
copyFileSync("web/static/icon.svg", `${dist}/icon.svg`);
writeFileSync(`${dist}/licenses.txt`, notices(results.flatMap((result) => Object.keys(result.metafile.inputs))));

for (const name of builtFiles()) {
  if (isOnFirstVisit(name) && name.endsWith(".js")) await rename(`${dist}/${name}`);
  const content = readFileSync(`${dist}/${name}`);
  writeFileSync(`${dist}/${name}.br`, brotliCompressSync(content));
  writeFileSync(`${dist}/${name}.gz`, await gzip(name, content));
}
