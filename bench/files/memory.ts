import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import type { Figure } from "../figure";
import { type BrowserName, beginReport, emptyFile, MiB, type Profile, upload, withPerson, withSite } from "./stage";

const MB = 1e6;
/** Long enough for the receipt and key to be made in Safer, and for the browser's start to die down. */
const SETTLING = 10_000;

function familyOf(root: number): number[] {
  const table = execFileSync("ps", ["-eo", "pid=,ppid="], { encoding: "utf8" }).trim().split("\n");
  const processes = table.map((line) => line.trim().split(/\s+/).map(Number));
  const family = [root];
  for (const member of family) for (const [pid = 0, parent] of processes) if (parent === member) family.push(pid);
  return family;
}

/** The proportional set size of a process and all its descendants, in MB, without the pages of mapped files. Needs Linux. */
async function memoryOf(root: number): Promise<number> {
  const read = (pid: number) => readFile(`/proc/${pid}/smaps_rollup`, "utf8").catch(() => "");
  const lines = (await Promise.all(familyOf(root).map(read))).join("").matchAll(/^Pss_(?:Anon|Shmem): +(\d+) kB/gm);
  const kibibytes = [...lines].reduce((sum, [, amount]) => sum + Number(amount), 0);
  if (kibibytes === 0) throw new Error("Cannot read the browser's memory from /proc");
  return (kibibytes * 1024) / MB;
}

/** Uploads a file through the real form in a new browser, and returns its memory before and at most meanwhile. */
const watchUpload = (browser: BrowserName, profile: Profile, size: number) =>
  withSite(profile, (site) =>
    withPerson(browser, site.scratch, async (person) => {
      const pid = person.browser.process()?.pid ?? Number.NaN;
      await beginReport(person, site);
      await sleep(SETTLING);
      const idle = await memoryOf(pid);
      let peak = idle;
      const uploaded = upload(person, emptyFile(site, size)).then(() => true);
      while (!(await Promise.race([uploaded, sleep(400, false)]))) peak = Math.max(peak, await memoryOf(pid));
      console.error(`${browser}, ${Math.round(size / MB)} MB: idle ${idle.toFixed(0)} MB, peak ${peak.toFixed(0)} MB`);
      return { idle, peak };
    }),
  );

export async function memory(browser: BrowserName, profile: Profile): Promise<Figure[]> {
  const small = await watchUpload(browser, profile, 200 * MB);
  const large = await watchUpload(browser, profile, 2048 * MiB);
  const figure = (what: string, measured: number, baseline: number, atMost: number) => ({
    name: `memory, ${profile}, ${browser}, 2 GiB ${what}`,
    unit: "MB",
    measured,
    baseline,
    target: { atMost },
  });
  return [
    figure("above idle", large.peak - large.idle, 200, 1),
    figure("to 200 MB, rise", large.peak - large.idle, small.peak - small.idle, 1.2),
    figure("to 200 MB, peak", large.peak, small.peak, 1.2),
  ];
}
