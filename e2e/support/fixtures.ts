import { readFileSync } from "node:fs";
import { test as base, expect } from "@playwright/test";
import { Caller, PASSWORD } from "./api";
import { Site } from "./site";

export { expect };

async function addStaff(site) {
  const admin = await new Caller(site).claim("admin");
  return { admin, editor: await admin.addUser("Editor"), counsel: await admin.addUser("Counsel") };
}

export const test = base.extend({
  /** More flags for `letterlock serve`, as one text. */
  serveFlags: ["", { option: true }],

  site: async ({ serveFlags }, use) => {
    const site = await new Site().start(serveFlags.split(" ").filter(Boolean));
    await use(site);
    await site.stop();
  },

  /** A stopped site with its staff, to be copied: claiming accounts takes many runs of scrypt. */
  staffedSite: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads what a fixture needs from this pattern.
    async ({}, use) => {
      const site = await new Site().start();
      try {
        const staff = await addStaff(site);
        await site.server.stop();
        await use({ site, staff });
      } finally {
        await site.stop();
      }
    },
    { scope: "worker" },
  ],

  /** A claimed admin and two recipients on the first channel. */
  staff: async ({ site, serveFlags, staffedSite }, use) => {
    // Some flags act only when a site is created.
    if (serveFlags) return use(await addStaff(site));
    await site.restartAsCopyOf(staffedSite.site);
    const moved = ([name, caller]) => [name, Object.assign(new Caller(site), caller, { site })];
    await use(Object.fromEntries(Object.entries(staffedSite.staff).map(moved)));
  },

  /** Every test also fails on a script error or a breach of the Content-Security-Policy. */
  context: async ({ context }, use) => {
    const errors = [];
    context.on("weberror", (error) => errors.push(error.error().stack));
    context.on(
      "console",
      (message) => /Content.Security.Policy|Trusted/i.test(message.text()) && errors.push(message.text()),
    );
    await use(context);
    expect(errors).toEqual([]);
  },
});

export const button = (page, name) => page.getByRole("button", { name, exact: typeof name === "string" });
export const press = (page, name) => button(page, name).click();
export const see = (page, text) => expect(page.getByText(text).filter({ visible: true }).first()).toBeVisible();

/** Stops an installed clock, so that nothing happens that waits for a frame or a timer. */
export const stopClock = async (page) => page.clock.pauseAt((await page.evaluate(() => Date.now())) + 60_000);

export const textFile = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });

export async function typeCredentials(page, username, password = PASSWORD) {
  await page.getByLabel("Username").fill(username);
  await page.getByLabel("Password", { exact: true }).fill(password);
  await press(page, "Sign in");
}

export async function signIn(page, site, username, password) {
  await page.goto(`${site.url}staff`);
  await typeCredentials(page, username, password);
  await expect(page.locator("button", { hasText: "Sign out" })).toBeAttached();
}

export async function choosePassword(page, password, repeated = password) {
  await page.getByLabel("New password", { exact: true }).fill(password);
  await page.getByLabel("Repeat the new password").fill(repeated);
  await page.locator("form button[type=submit]").first().click();
}

/** Runs action, and returns the name and bytes of the file that it makes the browser save. */
export async function saved(page, action) {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  const path = await download.path();
  return { name: download.suggestedFilename(), path, bytes: readFileSync(path) };
}

/** Presses a button of the open dialog, and waits for the dialog to close. */
export async function confirm(page, name) {
  await press(page.getByRole("dialog"), name);
  await expect(page.getByRole("dialog")).toHaveCount(0);
}
