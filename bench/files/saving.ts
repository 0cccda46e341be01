import { statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Figure } from "../figure";
import { withPage } from "./host";
import { type BrowserName, MiB } from "./stage";

/** The largest download that the page attempts, in MiB. */
const ATTEMPTED = 2000;
/** Sizes to try, in MiB. An export can be larger than the largest file. */
const SIZES = [4096, 2048, ATTEMPTED, 1536, 1024, 512, 256];
/** Seconds for the browser to write what it has collected. */
const WRITING = 120;

/** Tells whether a file of that size reaches the disk whole. A page that fails or crashes has not saved it. */
const saves = (browser: BrowserName, mebibytes: number) =>
  withPage(browser, async ({ page, downloads }) => {
    const failure = await page.evaluate(`saveFile(${mebibytes}).catch((error) => error.code)`).catch(String);
    for (let waited = 0; !failure && waited < WRITING; waited++) {
      if (statSync(join(downloads, "saved.zip"), { throwIfNoEntry: false })?.size === mebibytes * MiB) return true;
      await sleep(1000);
    }
    console.error(`${browser} does not save ${mebibytes} MiB: ${failure ?? "the file never became whole"}`);
    return false;
  });

export async function largestDownload(browser: BrowserName): Promise<Figure[]> {
  let measured = 0;
  for (const size of SIZES) if (measured === 0 && (await saves(browser, size))) measured = size;
  return [{ name: `largest download, ${browser}`, unit: "MiB", measured, baseline: ATTEMPTED, target: { atLeast: 1 } }];
}
