// The real binary and real browsers, set up with the browser tests' own helpers. Those carry no types, so the parts
// that are used get theirs here.

import { mkdirSync, mkdtempSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as openpgp from "openpgp";
import puppeteer, { type Browser, type LaunchOptions, type Page } from "puppeteer-core";

export type BrowserName = "chromium" | "incognito" | "safer";
export type Profile = "classic" | "modern";

export const MiB = 2 ** 20;
export const PATIENCE = 900_000;

export interface Site {
  scratch: string;
  /** The server's own address, without the tests' recording proxy. */
  direct: string;
  stop(): Promise<void>;
}

export interface Person {
  browser: Browser;
  page: Page;
  downloads: string;
  see(text: string): Promise<unknown>;
  text(): Promise<string>;
  press(name: string): Promise<void>;
  type(label: string, text: string): Promise<void>;
  attach(path: string): Promise<void>;
}

const support = (name: string) => import(`../../e2e/support/${name}.ts`);
const [api, browsers, people, sites] = await Promise.all(["api", "browsers", "person", "site"].map(support));

/** Runs work on a new site whose one recipient, "editor", has a key that gets the profile's kind of segments. */
export async function withSite<T>(profile: Profile, work: (site: Site) => Promise<T>): Promise<T> {
  process.env.LETTERLOCK_RATE_FACTOR = "1000000";
  Object.assign(openpgp.config, { v6Keys: profile === "modern", aeadProtect: profile === "modern" });
  const site: Site = await new sites.Site().start();
  try {
    await (await new api.Caller(site).claim("admin")).addUser("Editor");
    return await work(site);
  } finally {
    await site.stop();
  }
}

/** Runs work in a new browser, which keeps its profile and downloads under scratch. */
export async function withPerson<T>(name: BrowserName, scratch: string, work: (person: Person) => Promise<T>) {
  const folder = mkdtempSync(join(scratch, name));
  const downloads = join(folder, "downloads");
  const userDataDir = join(folder, "profile");
  for (const made of [downloads, userDataDir]) mkdirSync(made);
  const options: LaunchOptions =
    name !== "safer"
      ? {
          executablePath: browsers.CHROMIUM,
          args: [...browsers.QUIET_CHROMIUM, ...(process.getuid?.() === 0 ? ["--no-sandbox"] : [])],
          downloadBehavior: { policy: "allow", downloadPath: downloads },
        }
      : {
          browser: "firefox",
          executablePath: browsers.FIREFOX,
          extraPrefsFirefox: { ...browsers.SAFER, "browser.download.folderList": 2, "browser.download.dir": downloads },
        };
  // A driver that watches the network makes the browser keep the bodies of requests.
  const browser = await puppeteer.launch({ ...options, userDataDir, networkEnabled: false, protocolTimeout: PATIENCE });
  try {
    const context =
      name === "incognito"
        ? await browser.createBrowserContext({ downloadBehavior: options.downloadBehavior })
        : browser.defaultBrowserContext();
    const page = (await context.pages())[0] ?? (await context.newPage());
    page.setDefaultTimeout(60_000);
    return await work(Object.assign(new people.Person(), { browser, page, downloads }));
  } finally {
    await browser.close();
  }
}

/** Makes a file of zeros that takes no room on the disk. Nothing on a file's way compresses it. */
export function emptyFile(site: Site, size: number): string {
  const path = join(site.scratch, `${size}.zip`);
  writeFileSync(path, "");
  truncateSync(path, size);
  return path;
}

export async function beginReport(person: Person, site: Site): Promise<void> {
  await person.page.goto(site.direct);
  await person.press("Start a report");
  await person.type("What is this about?", "Large");
  await person.type("What happened?", "See the file.");
}

/** Attaches a file and waits until all of it is on the server. */
export async function upload(person: Person, path: string): Promise<void> {
  await person.attach(path);
  const ended = () => document.querySelector(".uploads:not(:has(progress))");
  await person.page.waitForFunction(ended, { polling: 500, timeout: PATIENCE });
  const text = await person.text();
  if (!text.includes("ready to send")) throw new Error(`The upload failed: ${text}`);
}
