import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import puppeteer from "puppeteer-core";
import { CHROMIUM, FIREFOX, QUIET_CHROMIUM, SAFER } from "./browsers";

export const PATIENCE = 90_000;

/** Someone at a browser with a profile folder of their own. It drives Chromium and stock Firefox alike. */
export class Person {
  errors = [];

  async sitDown(browserName, folder) {
    this.profile = join(folder, "profile");
    this.downloads = join(folder, "downloads");
    for (const made of [this.profile, this.downloads]) mkdirSync(made, { recursive: true });
    const options = {
      chromium: {
        executablePath: CHROMIUM,
        // Wide enough for the staff's sidebar.
        defaultViewport: { width: 1366, height: 768 },
        args: [...QUIET_CHROMIUM, ...(process.getuid?.() === 0 ? ["--no-sandbox"] : [])],
        downloadBehavior: { policy: "allow", downloadPath: this.downloads },
      },
      firefox: {
        browser: "firefox",
        executablePath: FIREFOX,
        extraPrefsFirefox: { ...SAFER, "browser.download.folderList": 2, "browser.download.dir": this.downloads },
      },
    };
    this.browser = await puppeteer.launch({
      ...options[browserName],
      userDataDir: this.profile,
      networkEnabled: false,
      timeout: PATIENCE,
    });
    [this.page] = await this.browser.pages();
    this.page.setDefaultTimeout(PATIENCE);
    this.page.on("pageerror", (error) => this.errors.push(String(error)));
    return this;
  }

  async find(xpath) {
    try {
      return await this.page.waitForSelector(`xpath/${xpath}`);
    } catch (cause) {
      throw new Error(`No ${xpath} in:\n${await this.text()}`, { cause });
    }
  }

  text() {
    return this.page.evaluate(() => document.body.textContent);
  }

  see(text) {
    return this.find(`//*[text()[contains(., "${text}")]]`);
  }

  async press(name) {
    const button = await this.find(
      `//button[@aria-disabled!="true" or not(@aria-disabled)][normalize-space()="${name}" or @aria-label="${name}" or .//*[text()="${name}"] or text()="${name}"]`,
    );
    await button.click();
  }

  async tick(label) {
    const box = await this.find(`//label[span[text()="${label}"]]/input`);
    // The driver counts a box as visible even under a dialog's buttons.
    await box.evaluate((element) => element.scrollIntoView({ block: "center" }));
    await box.click();
  }

  /** Keystrokes are slow without a JIT, so only the last is real. It makes the browser count the text as typed. */
  async type(label, text) {
    const field = await this.find(`//*[@id=//label[text()="${label}"]/@for]`);
    await field.evaluate(
      (element, start) => {
        element.focus();
        document.execCommand("insertText", false, start);
      },
      text.slice(0, -1),
    );
    await this.page.keyboard.type(text.slice(-1));
  }

  /** Sends a filled form. A benchmark can take over the press that sends, and gets back what it returns. */
  async sendReport(lastPress = (name) => this.press(name)) {
    await this.press("Review report");
    return lastPress("Send report");
  }

  async attach(...paths) {
    await (await this.find(`//input[@type="file"]`)).uploadFile(...paths);
  }

  /** Presses the buttons, and returns the file that the browser then saves under name. It is empty until it is whole. */
  async save(name, ...buttons) {
    const path = join(this.downloads, name);
    for (const button of buttons) await this.press(button);
    await expect.poll(() => existsSync(path) && readFileSync(path).length > 0, { timeout: PATIENCE }).toBe(true);
    const bytes = readFileSync(path);
    rmSync(path);
    return bytes;
  }

  /** Everything that the page has stored in the browser, and what the browser records of the page. */
  async traces() {
    const inPage = await this.page.evaluate(async () => ({
      local: Object.keys(localStorage),
      session: Object.keys(sessionStorage),
      databases: await indexedDB.databases(),
      caches: await caches.keys(),
      workers: (await navigator.serviceWorker?.getRegistrations()) ?? [],
      title: document.title,
      address: location.search + location.hash,
    }));
    return { ...inPage, cookies: await this.browser.cookies() };
  }

  async leave() {
    if (this.browser?.connected) await this.browser.close();
  }
}
