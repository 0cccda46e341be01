// Finds what would keep someone from using the page as it is now. Each check returns one line for each fault.

import axe from "axe-core";
import { inLanguage, withTextSize } from "./looks";

const EVERY_RULE = {
  runOnly: ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"],
  // Off unless asked for. People who speak to their computer say what they see.
  rules: { "label-content-name-mismatch": { enabled: true } },
};
const COLOUR_AND_SIZE_RULES = {
  runOnly: ["color-contrast", "link-in-text-block", "target-size", "scrollable-region-focusable"],
};

/** Loads axe-core once for each page. Its Playwright wrapper would do so for each run, and open a page besides. */
async function violations(page, rules) {
  if (await page.evaluate(() => !window.axe)) await page.evaluate(axe.source);
  return page.evaluate(async (rules) => {
    const { violations } = await window.axe.run({ ...rules, resultTypes: ["violations"], preload: false });
    return violations.flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
    );
  }, rules);
}

export function overflows(page) {
  return page.evaluate(() => {
    const faults = [];
    const root = document.querySelector("dialog") ?? document.body;
    if (root.getBoundingClientRect().width === 0) return [`not drawn: ${root.outerHTML.slice(0, 120)}`];
    // The header may cut the site's name short, which the footer has in full.
    for (const element of [root, ...root.querySelectorAll(":not(option, .unseen, .unseen *, .brand bdi)")]) {
      const { left, right, width } = element.getBoundingClientRect();
      if (width === 0) continue;
      const scrollsItsText = element.matches("input, select, textarea");
      const fault =
        ((left < -1 || right > innerWidth + 1) && "off the screen") ||
        (!scrollsItsText && element.scrollWidth > element.clientWidth + 1 && element.clientWidth > 0 && "too wide") ||
        (element.scrollHeight > element.clientHeight + 1 &&
          getComputedStyle(element).overflowY === "hidden" &&
          "cut off");
      if (fault) faults.push(`${fault}: ${element.outerHTML.slice(0, 120)}`);
    }
    return faults.slice(-3);
  });
}

function oddities(page) {
  return page.evaluate(async () => {
    const isLost = () => document.querySelector("button") && document.activeElement === document.body;
    // A heading takes the focus just after it is drawn.
    for (let frame = 0; frame < 30 && isLost(); frame++) await new Promise(requestAnimationFrame);
    // An icon only decorates. Tor Browser draws it at every level that runs scripts.
    const blockable = [...document.querySelectorAll("svg:not(.icon[aria-hidden=true]), img[src*=svg]")].map(
      ({ outerHTML }) => outerHTML,
    );
    const fonts = [...document.fonts].map(({ family }) => family);
    return [
      ...[...blockable, ...fonts].map((what) => `Tor Browser may block: ${what}`),
      ...(isLost() ? ["focus lost"] : []),
    ];
  });
}

function reversedCodes(page) {
  return page.evaluate(() =>
    [...document.querySelectorAll("code, .code, .receipt, .secret")]
      .filter((element) => getComputedStyle(element).direction !== "ltr")
      .map(({ outerHTML }) => `runs backwards: ${outerHTML}`),
  );
}

/** Runs every check in every look, and leaves the page as it was. */
export async function barriers(page) {
  const found = [];
  async function note(look, ...checks) {
    for (const check of checks) found.push(...(await check(page)).map((fault) => `${look}: ${fault}`));
  }
  const usual = page.viewportSize();

  await note("light", oddities, () => violations(page, EVERY_RULE), overflows);
  await withTextSize(page, 32, () => note("200% text", overflows));
  await page.setViewportSize({ width: usual.width / 2, height: usual.height / 2 });
  await note("200% zoom", overflows);

  await page.setViewportSize({ width: 320, height: 568 });
  await page.emulateMedia({ colorScheme: "dark" });
  await note("dark, 320 px", () => violations(page, COLOUR_AND_SIZE_RULES), overflows);
  await page.emulateMedia({ colorScheme: "light" });
  await inLanguage(page, "de", () => note("German, 320 px", overflows));
  await inLanguage(page, "ar", () => note("right to left, 320 px", overflows, reversedCodes));
  await page.setViewportSize(usual);
  return found;
}
