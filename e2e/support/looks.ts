// Changes how a page looks without loading it again, so that whatever is open stays open.

import { directionOf } from "../../web/src/i18n/languages";

/** Uses the language menu, even behind a dialog. A page without that language only takes on its direction. */
function changeLanguage(page, tag) {
  return page.evaluate(
    async ([tag, direction]) => {
      const root = document.documentElement;
      const menu = document.querySelector(".language select");
      if (root.lang !== tag && menu?.querySelector(`[value=${tag}]`)) {
        await new Promise((resolve) => {
          new MutationObserver(() => root.lang === tag && menu.ariaBusy === "false" && resolve()).observe(menu, {
            attributes: true,
          });
          menu.value = tag;
          menu.dispatchEvent(new Event("change"));
        });
      }
      root.dir = direction;
    },
    [tag, directionOf(tag)],
  );
}

export async function inLanguage(page, tag, action) {
  await changeLanguage(page, tag);
  const outcome = await action();
  await changeLanguage(page, "en");
  return outcome;
}

/** Sets the browser's own text size, which media queries follow too. */
export async function withTextSize(page, pixels, action) {
  const browser = await page.context().newCDPSession(page);
  await browser.send("Page.setFontSizes", { fontSizes: { standard: pixels } });
  const outcome = await action();
  await browser.send("Page.setFontSizes", { fontSizes: { standard: 16 } });
  await browser.detach();
  return outcome;
}
