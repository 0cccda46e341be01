// Measures files in the browser. After `make build`, from the repository's root:
//
//     npx tsx bench/files/main.ts [selection...]

import { type Figure, print } from "../figure";
import { memory } from "./memory";
import { largestDownload } from "./saving";
import { speed } from "./speed";

type Selections = Record<string, () => Promise<Figure[]>>;

const usual: Selections = {
  "modern-chromium": () => speed("chromium", "modern"),
  "modern-safer": () => speed("safer", "modern"),
  "classic-safer": () => speed("safer", "classic"),
  "memory-modern-chromium": () => memory("chromium", "modern"),
  "memory-modern-safer": () => memory("safer", "modern"),
};

const all: Selections = {
  ...usual,
  "memory-classic-chromium": () => memory("chromium", "classic"),
  "memory-classic-safer": () => memory("safer", "classic"),
  "download-chromium": () => largestDownload("chromium"),
  "download-incognito": () => largestDownload("incognito"),
  "download-safer": () => largestDownload("safer"),
};

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !Object.hasOwn(all, name));
if (unknown !== undefined) {
  console.error(`There is no selection "${unknown}". Choose from: ${Object.keys(all).join(", ")}`);
  process.exit(2);
}
for (const name of asked.length > 0 ? asked : Object.keys(usual))
  for (const figure of (await all[name]?.()) ?? []) print(figure);
