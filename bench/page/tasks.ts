import { randomBytes } from "node:crypto";
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { median, print } from "../figure";
import { addProbe, openBaselines } from "./inject";
import {
  type BrowserName,
  beginReport,
  type Person,
  type Site,
  seedReports,
  typeCredentials,
  until,
  untilShown,
  withPerson,
  withSite,
} from "./scene";
import { traceLongestTask } from "./trace";

const SLOWDOWN = 6;
const FILE_NAME = "evidence.bin";
const FILE_SIZE = 8 << 20;
/** Several pages of the inbox. */
const EARLIER_REPORTS = 149;
/** Lets the page draw what a step ended with. */
const SETTLING_TIME = 300;
/** How long a finger or a mouse button stays down. */
const PRESS_TIME = 80;

type Watch = (step: string, work: () => Promise<unknown>) => Promise<void>;

/** Finds a button and points at it beforehand, so that the driver's search is not taken for the page's work. */
async function aimAt(person: Person, name: string): Promise<() => Promise<void>> {
  await (await person.find(`//button[normalize-space()="${name}"]`)).hover();
  return async () => {
    await person.page.mouse.down();
    await sleep(PRESS_TIME);
    await person.page.mouse.up();
  };
}

/** Chromium slows only the main thread, so that is where scrypt is timed, and the page's tasks are compared with it. */
async function scryptTime(person: Person, browser: BrowserName): Promise<number> {
  const call = await openBaselines(person);
  const runs: number[] = [];
  while (runs.length < (browser === "chromium" ? 3 : 1)) runs.push(await call("oneScrypt"));
  return median(runs);
}

async function reportAndReturn(person: Person, site: Site, watch: Watch): Promise<void> {
  const path = join(site.scratch, FILE_NAME);
  writeFileSync(path, randomBytes(FILE_SIZE));
  await beginReport(person, `${site.direct}/`);
  await person.tick("I saw documents or data");
  const picker = await person.find('//input[@type="file"]');
  await watch("upload", async () => {
    await picker.uploadFile(path);
    await untilShown(person, ".uploads:not(:has(progress))");
  });
  await person.tick("Replace file names");
  const send = await person.sendReport((name) => aimAt(person, name));
  await watch("send", async () => {
    await send();
    await untilShown(person, ".receipt");
  });
  const receipt = await person.page.evaluate(() => document.querySelector(".receipt")?.textContent ?? "");
  await person.tick("I have written down my receipt");
  await person.press("Finish");
  await person.page.reload();
  await person.press("Check my report");
  await person.type("Your receipt", receipt);
  const open = await aimAt(person, "Open my report");
  await watch("receipt sign-in", async () => {
    await open();
    await untilShown(person, "main:has(.conversation):not(:has(progress))");
  });
}

async function readAsRecipient(person: Person, site: Site, watch: Watch): Promise<void> {
  await typeCredentials(person, `${site.direct}/`);
  const signIn = await aimAt(person, "Sign in");
  await watch("staff sign-in and inbox", async () => {
    await signIn();
    await untilShown(person, '.inbox[aria-busy="false"]');
  });
  await person.press("Invoices");
  await (await person.find('//*[@role="tab"][starts-with(., "Files")]')).click();
  await person.press(`Download: ${FILE_NAME}`);
  const save = await aimAt(person, "Save file");
  await watch("download", async () => {
    await save();
    const path = join(person.downloads, FILE_NAME);
    await until(path, () => statSync(path, { throwIfNoEntry: false })?.size === FILE_SIZE);
  });
}

/** Finds the main thread's longest task in each step: from Chromium's trace, or in Firefox from gaps between timers. */
export const tasks = (browser: BrowserName) =>
  withSite("classic", async (site) => {
    await seedReports(site, EARLIER_REPORTS);
    await withPerson(browser, async (person) => {
      const slowed = browser === "chromium";
      if (slowed) await person.page.emulateCPUThrottling(SLOWDOWN);
      const baseline = await scryptTime(person, browser);
      const watch: Watch = async (step, work) => {
        const call = await addProbe(person);
        const stopTrace = slowed ? await traceLongestTask(person.page) : undefined;
        await call("watch");
        await work();
        await sleep(SETTLING_TIME);
        const { longestGap, sawProgress } = await call("watched");
        if (!sawProgress) throw new Error(`No progress was shown during ${step}`);
        const name = `longest task, ${slowed ? `chromium slowed ${SLOWDOWN} x` : browser}, ${step}`;
        const traced = await stopTrace?.();
        const note = traced && `at most ${traced.onProcessor.toFixed(1)} ms on the processor`;
        print({ name, measured: traced?.longest ?? longestGap, baseline, unit: "ms", target: { atMost: 0.1 }, note });
      };
      await reportAndReturn(person, site, watch);
      await readAsRecipient(person, site, watch);
    });
  });
