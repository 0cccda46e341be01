// Saves every stop of the tour in both themes, at desktop and phone width: `make screenshots`.

import { chromium } from "@playwright/test";
import { CHROMIUM, QUIET_CHROMIUM } from "./support/browsers";
import { inLanguage } from "./support/looks";
import { Guide } from "./tour/guide";
import { TOURS } from "./tour/tours";

const FOLDER = "test-results/screenshots";
const WIDTHS = { phone: 375, desktop: 1366 };

let count = 0;
async function shoot(page, name) {
  const stop = `${String(++count).padStart(3, "0")}-${name}`;
  const fullPage = (await page.locator("dialog").count()) === 0;
  const usual = page.viewportSize();
  await page.mouse.move(0, 0);
  await inLanguage(page, process.env.TAG ?? "en", async () => {
    for (const [size, width] of Object.entries(WIDTHS)) {
      await page.setViewportSize({ width, height: 760 });
      // What is sticky would be drawn across the middle of the picture.
      if (fullPage) await page.evaluate(() => scrollTo(0, 0));
      for (const colorScheme of ["dark", "light"]) {
        await page.emulateMedia({ colorScheme });
        await page.screenshot({ path: `${FOLDER}/${colorScheme}/${size}-${stop}.png`, fullPage });
      }
    }
  });
  await page.setViewportSize(usual);
}

const browser = await chromium.launch({ executablePath: CHROMIUM, args: QUIET_CHROMIUM });
try {
  for (const tour of Object.values(TOURS)) {
    const page = await browser.newPage({ locale: "en-GB" });
    await tour(new Guide(page, (name) => shoot(page, name)));
    await page.close();
  }
} finally {
  await browser.close();
}
