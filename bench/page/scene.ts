// The sites and browsers that figures are measured with.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import puppeteer, { type LaunchOptions, type Page } from "puppeteer-core";
import { PASSWORD } from "../../e2e/support/api";
import { CHROMIUM, FIREFOX, QUIET_CHROMIUM, SAFER } from "../../e2e/support/browsers";
import { Person as TestPerson } from "../../e2e/support/person";
import { addRecipients } from "../../e2e/support/recipients";
import { sendMany } from "../../e2e/support/seed";
import { Site as TestSite } from "../../e2e/support/site";

export const BROWSERS = ["chromium", "safer"] as const;
export const PROFILES = ["classic", "modern"] as const;
export type BrowserName = (typeof BROWSERS)[number];
export type Profile = (typeof PROFILES)[number];

// The tests' classes do not declare these fields.
export type Person = TestPerson & { page: Page; downloads: string };
export type Site = TestSite & { direct: string };

export const STORY = "Invoices for work that was never done were paid to one firm, month after month. ".repeat(12);
const PATIENCE = 90_000;
const POLL_INTERVAL = 150;

export async function withSite<T>(profile: Profile, use: (site: Site) => Promise<T>): Promise<T> {
  const site = (await new TestSite().start(["--profile", profile] as never[])) as Site;
  try {
    await addRecipients(site);
    return await use(site);
  } finally {
    await site.stop();
  }
}

/** The driver does not watch the network, since that would copy every request's body on the page's main thread. */
function launch(browser: BrowserName, folder: string) {
  const options = {
    chromium: {
      executablePath: CHROMIUM,
      args: [...QUIET_CHROMIUM, ...(process.getuid?.() === 0 ? ["--no-sandbox"] : [])],
      downloadBehavior: { policy: "allow", downloadPath: folder },
    },
    safer: {
      browser: "firefox",
      executablePath: FIREFOX,
      extraPrefsFirefox: { ...SAFER, "browser.download.folderList": 2, "browser.download.dir": folder },
    },
  } satisfies Record<BrowserName, LaunchOptions>;
  return puppeteer.launch({ ...options[browser], networkEnabled: false, timeout: PATIENCE });
}

export async function withPerson(name: BrowserName, use: (person: Person) => Promise<void>): Promise<void> {
  const downloads = mkdtempSync(join(tmpdir(), "letterlock-bench-"));
  const browser = await launch(name, downloads);
  try {
    const [page] = await browser.pages();
    if (!page) throw new Error("The browser has no window");
    await use(Object.assign(new TestPerson(), { browser, page, downloads }));
  } finally {
    await browser.close();
    rmSync(downloads, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** Stores reports on a classic site. Each has a word of its own in its text, such as ref7x. */
export const seedReports = (site: Site, count: number) =>
  sendMany(site, count, (index) => ({ summary: `Invoices, case ${index}`, description: `${STORY} ref${index}x` }));

/** Asks from outside, since the driver's own waiting would run in the page at every change and lengthen its tasks. */
export async function until(what: string, holds: () => Promise<unknown> | unknown, patience = PATIENCE): Promise<void> {
  const end = performance.now() + patience;
  while (!(await holds())) {
    if (performance.now() > end) throw new Error(`Waited in vain for ${what}`);
    await sleep(POLL_INTERVAL);
  }
}

export const untilShown = (person: Person, selector: string) =>
  until(selector, () => person.page.evaluate((wanted: string) => document.querySelector(wanted) !== null, selector));

export async function beginReport(person: Person, url: string): Promise<void> {
  await person.page.goto(url);
  await person.press("Start a report");
  await person.type("What is this about?", "Invoices");
  await person.type("What happened?", "They were paid twice.");
}

export async function typeCredentials(person: Person, url: string, username = "editor"): Promise<void> {
  await person.page.goto(`${url}staff`);
  await person.type("Username", username);
  await person.type("Password", PASSWORD);
}
