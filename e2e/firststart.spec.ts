import { Caller } from "./support/api";
import { button, confirm, expect, press, see, signIn, test } from "./support/fixtures";
import { DEFAULT_PASSWORD } from "./support/site";
import { beginReport, sendReport } from "./support/steps/form";

/** Has the page check for news now, as it does by itself every 20 seconds. */
const noticing = (page, text) =>
  expect(async () => {
    await page.evaluate(() => dispatchEvent(new Event("online")));
    await expect(page.getByText(text).first()).toBeVisible({ timeout: 1000 });
  }).toPass();

test("the first start leads to a test report, and another admin can go on with it", async ({ page, site, context }) => {
  const admin = await new Caller(site).claim("admin");
  await admin.addUser("Deputy", "admin");
  await signIn(page, site, "admin");
  await page.getByLabel("Site name").fill("The <Daily> Record");
  await page.getByLabel("Polish").uncheck();
  await press(page, "Continue");
  await expect(page.getByRole("heading", { name: "What is your site for?" })).toBeFocused();
  await expect(page.getByLabel("Strongest (recommended)")).toBeChecked();
  await press(page, "Continue");
  await see(page, "Choose who will send reports.");
  await page.getByLabel("Sources with a story").check();
  await see(page, "A receipt works for 45 days");
  await press(page, "Continue");
  await see(page, "No recipients yet");
  expect(await admin.call("GET /site")).toMatchObject({
    name: "The <Daily> Record",
    languages_off: ["pl"],
    profile: "modern",
    channels: [{ access_days: 45, ask_identity: false }],
  });
  await press(page, "Sign out");

  await signIn(page, site, "deputy");
  await press(page, "Add a recipient");
  await page.getByLabel("Name", { exact: true }).fill("Editor");
  await page.getByLabel("Username").fill("ADMIN");
  await press(page.getByRole("dialog"), "Save");
  await see(page, "Another user has this username");
  await page.getByLabel("Username").fill("editor");
  await confirm(page, "Save");
  await see(page, "Has not signed in yet");
  await press(page, "Show");
  await see(page, DEFAULT_PASSWORD);
  await new Caller(site).claim("editor");
  await noticing(page, /^Ready$/);
  await press(page, "Continue");
  await expect(page.getByRole("img", { name: /QR code/ })).toBeVisible();
  await press(page, "Continue");
  await see(page, "No report has arrived yet");

  const visitor = await context.newPage();
  await beginReport(visitor, site, "A test");
  await see(visitor, "The <Daily> Record");
  await sendReport(visitor);
  await visitor.close();
  await noticing(page, "A report has arrived.");
  await press(page, "Finish");
  await see(page, "Your site takes reports at");
  await see(page, "Get a second recipient ready");
});

test("the guide shows the protection that a colleague has chosen, and does not save over it", async ({
  page,
  site,
}) => {
  const admin = await new Caller(site).claim("admin");
  await admin.call("PUT /admin/security", { profile: "modern", require_totp: false });
  await admin.call("PUT /admin/setup", { step: "name" });
  await signIn(page, site, "admin");
  await page.getByLabel("Sources with a story").check();
  await admin.call("PUT /admin/security", { profile: "classic", require_totp: false });
  await press(page, "Continue");
  await see(page, "Changed by someone else while you were editing");
  await expect(page.getByLabel("Strongest (recommended)")).not.toBeChecked();
  expect((await admin.call("GET /site")).profile).toBe("classic");
});

test("in the guide, a recipient whose reply was lost does not block the next one", async ({ page, site }) => {
  const admin = await new Caller(site).claim("admin");
  for (const step of ["name", "purpose"]) await admin.call("PUT /admin/setup", { step });
  await signIn(page, site, "admin");
  await press(page, "Add a recipient");
  await page.getByLabel("Name", { exact: true }).fill("Editor");
  await page.getByLabel("Username").fill("editor");
  site.meddle = async (request, forward) => {
    const reply = await forward();
    return request.route === "POST /admin/users" ? { status: 500, body: "" } : reply;
  };
  await press(page.getByRole("dialog"), "Save");
  await confirm(page, "Close");
  await see(page, "this had been saved after all");
  await press(page, "Add a recipient");
  await expect(page.getByLabel("Username")).toHaveValue("");
});

test("the overview does not call a site well while a part of it fails, and the menu counts what waits", async ({
  page,
  site,
  staff: { admin },
}) => {
  await signIn(page, site, "admin");
  site.rewrite(/^GET \/admin\/health$/, (health) => Object.assign(health, { parts: [] }));
  await noticing(page, "Nothing needs your attention");

  const parts = [{ part: "disk", state: "failing", free_bytes: 1 }];
  site.rewrite(/^GET \/admin\/health$/, (health) => Object.assign(health, { parts }));
  await noticing(page, "A part of the server is failing: Disk.");
  await expect(page.getByText(/Nothing needs|Your site takes reports/)).toHaveCount(0);

  await admin.call("POST /admin/channels", { name: { en: "Empty" }, access_days: 15, recipient_ids: [] });
  await press(page, "Site");
  await expect(button(page, "Overview")).toHaveAccessibleDescription(/2/);
});
