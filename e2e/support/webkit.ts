import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { Builder, By, until } from "selenium-webdriver";
import { PATIENCE, Person } from "./person";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Runs in the page. WebKit's test browser would ask in a window where to save a file, so the page keeps it instead. */
function watchPage() {
  const blobs = new Map();
  const createObjectURL = URL.createObjectURL;
  URL.createObjectURL = (blob) => {
    const address = createObjectURL(blob);
    blobs.set(address, blob);
    return address;
  };
  window.saved = {};
  HTMLAnchorElement.prototype.click = function () {
    const reader = new FileReader();
    reader.onload = () => Object.assign(window.saved, { [this.download]: reader.result.split(",")[1] });
    reader.readAsDataURL(blobs.get(this.href));
  };
  window.errors = [];
  addEventListener("error", ({ message }) => window.errors.push(message));
  addEventListener("unhandledrejection", ({ reason }) => window.errors.push(String(reason)));
  addEventListener("securitypolicyviolation", ({ violatedDirective }) => window.errors.push(violatedDirective));
}

/** A Person at WebKitGTK, which has the engine of every browser on an iPhone. It runs on a display of its own. */
export class WebKitPerson extends Person {
  processes = [];

  async sitDown(_browserName, folder) {
    this.profile = join(folder, "profile");
    mkdirSync(this.profile, { recursive: true });
    const display = spawn("Xvfb", ["-displayfd", "1", "-screen", "0", "1400x1000x24", "-nolisten", "tcp"]);
    this.processes.push(display);
    const [number] = await once(display.stdout, "data");
    const port = await freePort();
    const env = { PATH: process.env.PATH, HOME: this.profile, DISPLAY: `:${String(number).trim()}`, LANG: "C.UTF-8" };
    // The display has no graphics card, and drawing as if it had takes most of the processor.
    Object.assign(env, { WEBKIT_DISABLE_COMPOSITING_MODE: "1", NO_AT_BRIDGE: "1", GSETTINGS_BACKEND: "memory" });
    this.processes.unshift(spawn("WebKitWebDriver", [`--port=${port}`], { env, stdio: "ignore" }));
    const server = `http://127.0.0.1:${port}`;
    const isUp = () =>
      fetch(`${server}/status`).then(
        ({ ok }) => ok,
        () => false,
      );
    await expect.poll(isUp, { timeout: PATIENCE }).toBe(true);
    const driver = await new Builder().usingServer(server).withCapabilities({ browserName: "MiniBrowser" }).build();
    await driver.manage().window().setRect({ x: 0, y: 0, width: 1366, height: 900 });
    this.driver = driver;
    this.browser = { cookies: () => driver.manage().getCookies() };
    this.page = {
      goto: (url) => driver.get(url).then(() => driver.executeScript(watchPage)),
      evaluate: (script, ...args) => driver.executeScript(script, ...args),
      waitForSelector: (selector) => this.locate(selector.replace("xpath/", "")),
      keyboard: { type: (text) => driver.switchTo().activeElement().sendKeys(text) },
    };
    return this;
  }

  /** Returns an element with those of Puppeteer's methods that a Person uses. */
  async locate(xpath) {
    const element = await this.driver.wait(until.elementLocated(By.xpath(xpath)), PATIENCE, undefined, 50);
    const evaluate = (script, ...args) => this.driver.executeScript(script, element, ...args);
    return {
      evaluate,
      // The driver would scroll it only as far as under the header.
      click: () => evaluate((target) => target.scrollIntoView({ block: "center" })).then(() => element.click()),
      uploadFile: (...paths) => element.sendKeys(paths.join("\n")),
    };
  }

  async save(name, ...buttons) {
    for (const button of buttons) await this.press(button);
    const take = (name) => {
      const content = window.saved[name];
      delete window.saved[name];
      return content;
    };
    return Buffer.from(await this.driver.wait(() => this.page.evaluate(take, name), PATIENCE), "base64");
  }

  async leave() {
    const { driver } = this;
    this.driver = undefined;
    try {
      if (driver) this.errors.push(...(await driver.executeScript(() => window.errors ?? [])));
    } finally {
      await driver?.quit().catch(() => {});
      for (const child of this.processes.splice(0)) if (child.kill()) await once(child, "exit");
    }
  }
}
