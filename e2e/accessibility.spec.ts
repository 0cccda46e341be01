import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { LANGUAGES_OF } from "../web/src/i18n/languages";
import { barriers, overflows } from "./support/barriers";
import { expect, press, see, test } from "./support/fixtures";
import { inLanguage } from "./support/looks";
import { filesUnder } from "./support/site";
import { returnWith } from "./support/steps/conversation";
import { beginReport, endForm, shownReceipt } from "./support/steps/form";
import { Guide } from "./tour/guide";
import { EVERY_TYPE } from "./tour/questions";
import { TOURS } from "./tour/tours";

const read = (path) => readFileSync(path, "utf8");

for (const [name, tour] of Object.entries(TOURS)) {
  test(`no page or dialog for ${name} has a barrier`, async ({ page }) => {
    test.setTimeout(600_000);
    await tour(
      new Guide(page, async (stop) => {
        expect.soft(await barriers(page), stop).toEqual([]);
      }),
    );
  });
}

test("a whistleblower's pages fit 320 px in every language", async ({ page, site, staff: _ }) => {
  async function check(view) {
    for (const tag of LANGUAGES_OF.index)
      expect.soft(await inLanguage(page, tag, () => overflows(page)), `${view} in ${tag}`).toEqual([]);
  }
  page.on("dialog", (question) => question.accept());
  await page.setViewportSize({ width: 320, height: 568 });
  await page.goto(site.url);
  await see(page, "Start a report");
  await check("home");
  await beginReport(page, site, "Narrow");
  await check("form");
  await endForm(page);
  await see(page, "Check your report");
  await check("review");
  await press(page, "Send report");
  const receipt = await shownReceipt(page);
  await check("receipt");
  await returnWith(page, site, receipt);
  await see(page, "Write a comment");
  await check("report");
});

test("every dialog in the source is on the tour", () => {
  const inSource = filesUnder("web/src")
    .filter((path) => path.endsWith(".tsx") && !path.endsWith("ui/dialog.tsx"))
    .flatMap((path) => (read(path).match(/<(Form)?Dialog\b/g) ?? []).map(() => relative("web/src", path)));
  const toured = filesUnder("e2e/tour").flatMap((path) => read(path).match(/(?<=[dD]ialog\(\s*")[\w/]+\.tsx/g) ?? []);
  expect(inSource).not.toEqual([]);
  expect(toured.sort()).toEqual(inSource.sort());
});

test("the styles name no side, load nothing and move nothing", () => {
  for (const path of filesUnder("web/src/ui/styles")) {
    const rules = read(path).replace(/\/\*.*?\*\//gs, "");
    expect(rules, path).not.toMatch(
      /\b(left|right)\b|url\(|@font-face|transition|scroll-behavior|animation:(?! \w+ 0s)/,
    );
  }
});

test("a site's English text keeps its punctuation and its language on an Arabic page", async ({
  page,
  site,
  staff,
}) => {
  const { id } = await staff.admin.call("POST /admin/questionnaires", EVERY_TYPE);
  const [{ id: channelID, closed_because: _, ...channel }] = (await staff.admin.call("GET /admin/channels")).channels;
  await staff.admin.call(`PUT /admin/channels/${channelID}`, { ...channel, questionnaire_id: id });
  await page.goto(site.url);
  await press(page, "Start a report");
  const texts = [
    "What went wrong?",
    "Take your time.",
    "In a few words?",
    "One line is enough.",
    "Who is harmed?",
    "Yes, it is.",
  ];
  await see(page, texts[0]);
  await inLanguage(page, "ar", async () => {
    await expect(page.locator("html")).toHaveAttribute("lang", "ar");
    for (const text of texts) {
      const drawn = await page.getByText(text).evaluate((element) => {
        const placeOf = (at) => {
          const range = new Range();
          range.setStart(element.firstChild, at);
          range.setEnd(element.firstChild, at + 1);
          return range.getBoundingClientRect().x;
        };
        return {
          lang: element.closest("[lang]").lang,
          markIsLast: placeOf(element.firstChild.length - 1) > placeOf(0),
        };
      });
      expect(drawn, text).toEqual({ lang: "en", markIsLast: true });
    }
  });
});

test("each check finds a barrier that is put in its way", async ({ page, site }) => {
  await page.goto(site.url);
  await see(page, "Check my report");
  await page.evaluate(() => {
    const add = (tag, text, style = "") => {
      const element = Object.assign(document.createElement(tag), { textContent: text });
      element.style.cssText = style;
      return document.querySelector("main").appendChild(element);
    };
    add("button", "");
    add("p", "Unreadable in the dark", "color: #222");
    add("p", "Clipped when large", "height: 30px; overflow: hidden");
    add("p", "Wide", "width: 700px");
    add("code", "1234 5678");
    add("p", "").append(document.createElementNS("http://www.w3.org/2000/svg", "svg"));
    document.activeElement.blur();
  });
  const found = (await barriers(page)).join("\n");
  for (const fault of [
    /^light: button-name/m,
    /^light: focus lost/m,
    /^light: Tor Browser may block: <svg/m,
    /^200% text: cut off.*Clipped/m,
    /^200% zoom: off the screen.*Wide/m,
    /^dark, 320 px: color-contrast.*Unreadable/m,
    /^dark, 320 px: off the screen.*Wide/m,
    /^German, 320 px: off the screen.*Wide/m,
    /^right to left, 320 px: off the screen.*Wide/m,
    /^right to left, 320 px: runs backwards.*1234/m,
  ]) {
    expect.soft(found).toMatch(fault);
  }
  expect(found).not.toMatch(/^light: (color-contrast|cut off|off the screen)/m);
});
