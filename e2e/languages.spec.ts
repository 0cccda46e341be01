import { LANGUAGES_OF } from "../web/src/i18n/languages";
import { PASSWORD } from "./support/api";
import { button, confirm, expect, press, see, signIn, test, textFile } from "./support/fixtures";
import { compose } from "./support/steps/conversation";
import { beginReport, sendReport } from "./support/steps/form";
import { questionsOf, wordsOf } from "./support/words";

const menu = (page) => page.locator(".language select");

async function switchTo(page, tag) {
  await menu(page).selectOption(tag);
  await expect(page.locator("html")).toHaveAttribute("lang", tag);
}

function watchCatalogues(page) {
  const loaded = [];
  page.on("request", (request) => loaded.push(...(request.url().match(/[\w.-]+\.json$/) ?? [])));
  return loaded;
}

test.describe("a German browser", () => {
  test.use({ locale: "de-AT" });

  test("gets German and loads no other language, until the admin switches it off", async ({ page, site, staff: _ }) => {
    const loaded = watchCatalogues(page);
    const [reply] = await Promise.all([page.waitForResponse(/api\/v1\/site/), page.goto(site.url)]);
    await press(page, wordsOf("de")["home.start"]);
    await see(page, questionsOf("de")["summary.label"]);
    await expect(page).toHaveTitle(wordsOf("de")["page.title"]);
    expect(loaded).toEqual(["index.de.json"]);
    expect(await reply.text()).not.toContain(questionsOf("fr")["summary.label"]);

    const words = wordsOf("de", "staff");
    await page.goto(`${site.url}staff`);
    await page.locator("form input").first().fill("admin");
    await page.locator("input[type=password]").fill(PASSWORD);
    await page.keyboard.press("Enter");
    await press(page, words["nav.languages"]);
    await page.getByRole("checkbox", { name: /^Deutsch/ }).uncheck();
    await press(page, words["languages.save"]);
    await see(page, words["common.saved"]);

    await page.goto(site.url);
    await press(page, "Start a report");
    await see(page, "What is this about?");
    await expect(menu(page).locator("option")).toHaveCount(LANGUAGES_OF.index.length - 1);
  });
});

test("a switch to any language keeps what was typed and attached, and is stored nowhere", async ({
  page,
  site,
  staff: _,
}) => {
  await beginReport(page, site, "Typed in English");
  await page.locator("input[type=file]").setInputFiles(textFile("kept.txt", "kept"));
  await page.getByLabel("Someone told me").check();
  for (const tag of LANGUAGES_OF.index) {
    await switchTo(page, tag);
    await expect(page.locator("html")).toHaveAttribute("dir", ["ar", "fa"].includes(tag) ? "rtl" : "ltr");
    await expect(page.getByLabel(questionsOf(tag)["summary.label"], { exact: true })).toHaveValue("Typed in English");
    await expect(page.getByLabel(questionsOf(tag)["source.told"])).toBeChecked();
    await see(page, wordsOf(tag)["upload.choose"]);
  }
  await switchTo(page, "en");
  await see(page, "ready to send");

  await page.route("**/api/v1/site*", (route) => route.fulfill({ status: 500 }));
  await menu(page).selectOption("de");
  await see(page, "Something went wrong on the server");
  await expect(menu(page)).toHaveValue("en");
  await page.unrouteAll();

  await sendReport(page);
  await switchTo(page, "ru");
  expect(page.url()).toBe(site.url);
  page.on("dialog", (dialog) => dialog.accept());
  await page.reload();
  await see(page, "Start a report");
});

for (const [tag, profile] of [
  ["ar", "classic"],
  ["fa", "modern"],
]) {
  test(`a ${profile} receipt copied in the order shown in ${tag} signs in`, async ({ page, site, staff }) => {
    await staff.admin.call("PUT /admin/security", { profile, require_totp: false });
    await page.setViewportSize({ width: 320, height: 700 });
    await beginReport(page, site, "Right to left");
    const receipt = await sendReport(page);
    await switchTo(page, tag);
    const asSeen = await page.locator(".receipt").evaluate((shown) => {
      const characters = [];
      for (const texts = document.createTreeWalker(shown, NodeFilter.SHOW_TEXT); texts.nextNode(); ) {
        for (const [at, character] of [...texts.currentNode.data].entries()) {
          const range = new Range();
          range.setStart(texts.currentNode, at);
          range.setEnd(texts.currentNode, at + 1);
          const { x, y } = range.getBoundingClientRect();
          characters.push({ character, x, y });
        }
      }
      return characters
        .sort((a, b) => a.y - b.y || a.x - b.x)
        .map(({ character }) => character)
        .join("");
    });
    expect(asSeen.replace(/\s/g, "")).toBe(receipt);

    const words = wordsOf(tag);
    await page.getByLabel(words["receipt.kept"]).check();
    await press(page, words["receipt.done"]);
    await press(page, words["home.check"]);
    const field = page.getByLabel(words["home.receipt"], { exact: true });
    await field.pressSequentially(asSeen);
    await expect(field).toHaveCSS("direction", "ltr");
    await press(page, words["home.open"]);
    await see(page, "Right to left");
    await see(page, await page.evaluate((tag) => new Date().toLocaleDateString(tag, { dateStyle: "medium" }), tag));
  });
}

test("staff switch language in the middle of a reply", async ({ page, site, staff: _ }) => {
  await beginReport(page, site, "For the desk");
  await sendReport(page);
  page.on("dialog", (dialog) => dialog.accept());
  await signIn(page, site, "editor");
  await press(page, /For the desk/);
  await compose(page, "Half a reply");
  expect(
    await menu(page)
      .locator("option")
      .evaluateAll((all) => all.map(({ value }) => value)),
  ).toEqual(LANGUAGES_OF.staff);
  for (const tag of LANGUAGES_OF.staff) {
    await switchTo(page, tag);
    await expect(page.getByLabel(wordsOf(tag)["thread.write.comment"])).toHaveValue("Half a reply");
    await expect(button(page, wordsOf(tag, "staff")["nav.signOut"])).toBeVisible();
  }
});

test("an admin rewords a string, but cannot drop what is filled in", async ({ page, site, staff: _ }) => {
  const reword = async (key, text) => {
    await page.getByLabel("Find a text").fill(key);
    await press(page, `Edit: ${key}`);
    await page.getByLabel("Your wording").fill(text);
  };
  await signIn(page, site, "admin");
  await press(page, "Languages");
  await reword("nav.signOut", "Leave");
  await confirm(page, "Save");
  await expect(button(page, "Leave")).toBeVisible();
  await reword("nav.signOut", "");
  await confirm(page, "Save");
  await expect(button(page, "Sign out")).toBeVisible();

  await page.getByLabel("Language to reword").selectOption("pl");
  await reword("form.step", "Krok");
  await press(page.getByRole("dialog"), "Save");
  await see(page, "the same parts in double braces");
  await press(page, "Cancel");
  await reword("home.start", "<b>Napisz</b>");
  await confirm(page, "Save");

  await page.goto(site.url);
  await see(page, "Start a report");
  await switchTo(page, "pl");
  await expect(button(page, "<b>Napisz</b>")).toBeVisible();
});

test.describe("without JavaScript", () => {
  test.use({ javaScriptEnabled: false });

  test("the reason is one link away in every language", async ({ page, site }) => {
    await page.goto(site.url);
    await page.locator("noscript a").click();
    for (const tag of LANGUAGES_OF.index)
      await expect(page.locator(`section[lang=${tag}] p`)).toHaveText(wordsOf(tag)["page.noScript"]);
  });
});
