import { draw } from "../web/src/files/test-pictures";
import { button, expect, press, see, signIn, test, textFile } from "./support/fixtures";

test("an admin's colour and texts reach visitors, in their language", async ({ page, site, staff: _ }) => {
  await signIn(page, site, "admin");
  await press(page, "Site");
  const accent = page.getByLabel("Accent colour");
  await accent.fill("blue");
  await press(page, "Save");
  await see(page, "six digits or letters");
  await accent.fill("#ffcc00");
  await see(page, "its contrast is 1.3, and needs to be 4.5");
  await press(page, "Save");
  await see(page, "Choose a darker shade");
  await press(page, "Use a darker shade");
  await press(page, "Save");
  await see(page, "Saved.");

  await accent.fill(" 00A ");
  await page.getByLabel("Introduction").fill("We **listen**. <img src=x> [Bad](javascript:alert(1))");
  await page.getByRole("textbox", { name: "Privacy notice" }).fill("# Who we are\n\n- The board\n- Nobody else");
  await page.getByLabel("Footer").fill("[Imprint](https://example.org/imprint)");
  await page.getByLabel("Language of the texts").selectOption("de");
  await page.getByLabel("Introduction").fill("Wir **hören zu**.");
  // A look at another page loses nothing.
  await press(page, "Users");
  await press(page, "Site");
  await press(page, "Save");
  await see(page, "Saved.");

  await page.goto(site.url);
  await expect(page.locator("main .markdown")).toHaveText("We listen. <img src=x> [Bad](javascript:alert(1))");
  await expect(page.locator("main .markdown :not(p)")).toHaveText(["listen"]);
  await expect(page.getByRole("link", { name: "Imprint" })).toHaveAttribute("rel", "noreferrer");
  await expect(button(page, "Start a report")).toHaveCSS("background-color", "rgb(0, 0, 170)");
  await page.emulateMedia({ colorScheme: "dark" });
  await expect(button(page, "Start a report")).toHaveCSS("background-color", /^rgb\((1\d\d), \1, 2\d\d\)$/);
  await press(page.locator("footer"), "Privacy notice");
  await expect(page.getByRole("dialog").getByRole("listitem")).toHaveText(["The board", "Nobody else"]);
  await press(page, "Close");

  await page.locator(".language select").selectOption("de");
  await expect(page.locator("main .markdown strong")).toHaveText("hören zu");
  await expect(page.locator("footer .markdown")).toHaveAttribute("lang", "en");
});

test("a logo is uploaded, replaced and removed, and what is no picture is refused", async ({
  page,
  site,
  staff: _,
}) => {
  const upload = (file) => page.locator("input[type=file]").setInputFiles(file);
  const picture = (format, buffer = draw(format)) => ({ name: `LOGO.${format}`, mimeType: `image/${format}`, buffer });
  const logo = page.locator("header img");
  await signIn(page, site, "admin");
  await press(page, "Site");
  for (const bad of [
    textFile("logo.svg", '<svg xmlns="http://www.w3.org/2000/svg"/>'),
    picture("png", draw("png").subarray(0, 20)),
  ]) {
    await upload(bad);
    await see(page, "or it is damaged");
  }
  const addresses = new Set();
  for (const format of ["png", "jpeg", "webp"]) {
    await upload(picture(format));
    await expect
      .poll(async () => addresses.add(await logo.getAttribute("src")).size)
      .toBe(["png", "jpeg", "webp"].indexOf(format) + 1);
    await expect.poll(() => logo.evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
  }
  await press(page, "Remove logo");
  await expect(logo).toHaveCount(0);
});

test("an admin is told of translations that a change leaves behind, and can remove them", async ({
  page,
  site,
  staff,
}) => {
  await signIn(page, site, "admin");
  await press(page, "Questionnaires");
  await press(page, "Edit: Standard questions");
  await see(page, /do not follow your changes: Arabic, /);
  await press(page, "Remove the translations");
  await press(page, "Save");
  await expect(button(page, "Edit: Standard questions")).toBeVisible();
  const [{ questionnaire }] = (await staff.admin.call("GET /site")).channels;
  expect(new Set(JSON.stringify(questionnaire).match(/"(..|zh-Hans)":/g))).toEqual(new Set(['"id":', '"en":']));
});
