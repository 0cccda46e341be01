import { Caller } from "./support/api";
import { button, expect, press, see, signIn, test } from "./support/fixtures";
import { row } from "./support/steps/inbox";

/** Serves English with a mark before each string as the German catalogue, so that no test depends on a translation. */
async function markGerman(page, site) {
  const english = await (await fetch(`${site.url}staff.en.json`)).json();
  const json = Object.fromEntries(Object.entries(english).map(([key, text]) => [key, `»${text}`]));
  await page.route("**/staff.de.json", (route) => route.fulfill({ json }));
}

const switchTo = (page, tag) => page.locator(".language select").selectOption(tag);

test("the inbox keeps nothing of the language before a switch", async ({ page, site, staff: _ }) => {
  await new Caller(site).submit({});
  await markGerman(page, site);
  await signIn(page, site, "editor");
  await expect(button(page, /Report without a title/)).toBeVisible();
  await switchTo(page, "de");
  await expect(row(page, "»Report without a title")).toContainText("»7 days left");
  await expect(page.getByLabel("»Status").locator("option")).toHaveText(["»All", "»New", "»Open", "»Closed"]);
});

test("the browser's checks and the server's refusals are in the page's language", async ({ page, site, staff: _ }) => {
  await markGerman(page, site);
  await signIn(page, site, "admin");
  await press(page, "Questionnaires");
  await press(page, "New questionnaire");
  await switchTo(page, "de");
  const editor = page.locator(".builder form");
  const name = editor.getByLabel("»Name", { exact: true });
  await press(editor, "»Save");
  await expect(name).toHaveJSProperty("validationMessage", "»Please answer this.");
  await name.fill("Built");
  await name.press("Enter");
  await see(page, "»Step 1, question 1 must not be blank");

  const json = { status: 409, code: "newer_than_the_page", detail: "Not today." };
  await page.route("**/admin/questionnaires", (route) => route.fulfill({ status: 409, json }));
  await press(editor, "»Save");
  await expect(page.getByRole("alert")).toHaveText(/^»The site refused this.*: Not today\.$/);
  await expect(page.getByRole("alert").locator("[lang=en]")).toHaveText("Not today.");
});

test("the server's health and its audit log are in the page's language", async ({ page, site, staff: _ }) => {
  const parts = [
    { part: "certificate", state: "failing", name: "a.test", cause: "certificate_refused", detail: "a.test: no" },
    { part: "onion", state: "warning", name: "b.onion", cause: "tor_starting", detail: "b.onion: starting" },
  ];
  const events = [
    { id: 1, at: "2026-01-01T00:00:00Z", action: "security_changed", subject: "classic, TOTP" },
    { id: 2, at: "2026-01-01T00:00:00Z", action: "onion_changed", subject: "recipient, admin" },
  ];
  await page.route("**/admin/health", (route) => route.fulfill({ json: { parts } }));
  await page.route("**/admin/audit*", (route) => route.fulfill({ json: { events, next: "" } }));
  await markGerman(page, site);
  await signIn(page, site, "admin");
  await press(page, "Overview");
  await switchTo(page, "de");
  await see(page, /^b\.onion · »Starting\.$/);
  await expect(page.locator("main [lang=en]")).toHaveText("no");
  await press(page, "»Audit log");
  await see(page, "»Classic, »second factor required");
  await see(page, "»Recipients und »Admins");
});
