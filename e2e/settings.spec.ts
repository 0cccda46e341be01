// What an admin's pages do when a colleague saves first, or a reply is lost.

import { button, confirm, expect, press, see, signIn, test } from "./support/fixtures";
import { wordsOf } from "./support/words";

const REFUSED = "Someone else changed this in the meantime";
const theirChanges = (page) => page.getByRole("region", { name: "Changed by someone else" });

/** Lets the server act on one request, and gives the browser an error in place of its reply. */
function loseReplyTo(site, pattern) {
  site.meddle = async (request, forward) => {
    if (!pattern.test(request.route)) return forward();
    site.meddle = (_, forward) => forward();
    await forward();
    return { status: 500, body: "" };
  };
}

test("saving a footer wipes nothing that a colleague has saved", async ({ page, site, staff: { admin } }) => {
  const saveAsColleague = async (change) =>
    admin.call("PUT /admin/site", { ...(await admin.call("GET /admin/site")), ...change });
  const [name, footer] = [page.getByLabel("Site name"), page.getByLabel("Footer")];
  await signIn(page, site, "admin");
  await saveAsColleague({ name: "Since the sign-in" });
  await press(page, "Site");
  await expect(name).toHaveValue("Since the sign-in");

  await footer.fill("My footer");
  await page.getByLabel("Headline").fill("My headline");
  await page.getByLabel("Where else to turn").fill("My advice");
  const theirs = { name: "Their name", accent: "#0000aa", privacy: { en: "Their notice" } };
  await saveAsColleague({ ...theirs, headline: { en: "Their headline" }, footer: { de: "Ihre Fußzeile" } });
  await press(page, "Save");
  await see(page, REFUSED);
  await expect(theirChanges(page)).toBeFocused();
  await expect(theirChanges(page)).toContainText("Privacy notice (English)Their notice");
  await expect(name).toHaveValue("Their name");
  await expect(footer).toHaveValue("My footer");
  expect((await admin.call("GET /admin/site")).footer).toEqual({ de: "Ihre Fußzeile" });

  await expect(page.getByLabel("Keep mine")).toBeChecked();
  await page.getByLabel("Use theirs").check();
  await press(page, "Save");
  await see(page, "Saved.");
  expect(await admin.call("GET /site")).toMatchObject({
    ...theirs,
    headline: { en: "Their headline" },
    footer: { en: "My footer", de: "Ihre Fußzeile" },
    home_blocks: { elsewhere: { en: "My advice" } },
  });

  await test.step("a draft meets what was saved while it was held", async () => {
    await footer.fill("Held");
    await press(page, "Audit log");
    await see(page, "Changed the site's settings: Where else to turn, Footer");
    await saveAsColleague({ name: "Another name" });
    await press(page, "Site");
    await expect(theirChanges(page)).toContainText("Another name");
    await expect(footer).toHaveValue("Held");
  });

  await test.step("one's own unconfirmed save is no conflict", async () => {
    loseReplyTo(site, /^PUT \/admin\/site/);
    await press(page, "Save");
    await expect(page.getByRole("alert")).toBeVisible();
    await footer.fill("Held, and typed on");
    await press(page, "Save");
    await see(page, "Saved.");
    expect((await admin.call("GET /site")).footer.en).toBe("Held, and typed on");
  });

  await test.step("statuses", async () => {
    await press(page, "Add status");
    await page.getByLabel("Status 1", { exact: true }).fill("Mine");
    await admin.call("PUT /admin/statuses", { statuses: [{ id: "a".repeat(32), name: { en: "Theirs" } }] });
    await press(page, "Save statuses");
    await expect(theirChanges(page)).toContainText("Theirs");
    await press(page, "Save statuses");
    await expect(theirChanges(page)).toHaveCount(0);
    expect((await admin.call("GET /statuses")).statuses.map(({ name }) => name.en)).toEqual(["Theirs", "Mine"]);
  });
});

test("languages, wording and security keep a colleague's changes, and the admin's own language", async ({
  page,
  site,
  staff: { admin },
}) => {
  await signIn(page, site, "admin");
  await press(page, "Security");
  await page.getByLabel("Require a second factor").check();
  await admin.call("PUT /admin/security", { profile: "modern", require_totp: false });
  await press(page, "Save");
  await expect(theirChanges(page)).toContainText("Modern");
  await expect(page.getByLabel(/^Modern/)).toBeChecked();
  await press(page, "Discard changes");

  await press(page, "Languages");
  await page.getByLabel("Find a text").fill("home.start");
  await press(page, "Edit: home.start");
  await page.getByLabel("Your wording").fill("Mine");
  await admin.call("PUT /admin/wording/en", { "home.start": "Theirs", "home.intro": "Theirs" });
  await press(page.getByRole("dialog"), "Save");
  await expect(page.getByLabel("Use theirs")).toBeVisible();
  await confirm(page, "Save");
  expect((await admin.call("GET /admin/wording/en")).wording).toEqual({ "home.start": "Mine", "home.intro": "Theirs" });

  await page.getByRole("checkbox", { name: "English" }).uncheck();
  await see(page, /You are reading this in English.*French, German, Italian,? and Spanish/);
  await admin.call("PUT /admin/languages", { languages_off: ["de"] });
  await press(page, "Save languages");
  await expect(theirChanges(page)).toContainText("Added: German.");
  await press(page, "Save languages");
  await see(page, "Saved.");
  expect((await admin.call("GET /site")).languages_off.sort()).toEqual(["de", "en"]);
  await expect(page.locator("html")).toHaveAttribute("lang", "en");
  await page.reload();
  await expect(button(page, wordsOf("es", "staff")["signIn.action"])).toBeVisible();
});

test("an unsaved wording comes back only for its own text", async ({ page, site, staff: _ }) => {
  async function edit() {
    await page.getByLabel("Find a text").fill("home.start");
    await press(page, "Edit: home.start");
  }
  await signIn(page, site, "admin");
  await press(page, "Languages");
  await edit();
  await page.getByLabel("Your wording").fill("Unsaved English");
  await page.goBack();
  await expect(page.getByRole("dialog")).toHaveCount(0);

  const release = site.hold(/^GET .admin.wording.en/);
  await page.goForward();
  await page.getByLabel(wordsOf("en", "staff")["wording.language"], { exact: true }).selectOption("de");
  await edit();
  await expect(page.getByLabel("Your wording")).toHaveValue(wordsOf("de")["home.start"]);
  release();
});

test("the builder refuses a condition that cannot hold, merges, and stores a questionnaire once", async ({
  page,
  site,
  staff: { admin },
}) => {
  const stored = async () => (await admin.call("GET /admin/questionnaires")).questionnaires;
  const editor = page.locator(".builder > .settings");
  await signIn(page, site, "admin");
  await press(page, "Questionnaires");
  await press(page, "New questionnaire");
  await editor.getByLabel("Name", { exact: true }).fill("Built");
  await editor.getByLabel("Question", { exact: true }).fill("Kind");
  await editor.getByLabel("Type").selectOption({ label: "Single choice" });
  await editor.getByLabel("Option 1", { exact: true }).fill("Money");
  await editor.getByLabel("Option 2", { exact: true }).fill("Safety");
  // A look at another type costs no option.
  await editor.getByLabel("Type").selectOption({ label: "Date" });
  await editor.getByLabel("Type").selectOption({ label: "Single choice" });
  await press(editor, "Add question");
  await editor.getByLabel("Question", { exact: true }).fill("Amount");
  await editor.getByLabel("Show only after an earlier answer").check();
  await editor.getByLabel("Kind: Money").check();
  await editor.getByLabel("Kind: Safety").check();
  await editor.getByLabel("Only if they chose all of these").check();
  await press(editor, "Save");
  await expect(page.getByRole("alert")).toContainText(/“Amount”.*two options of “Kind” at once/);
  expect(await stored()).toHaveLength(1);

  await editor.getByLabel("Kind: Safety").uncheck();
  loseReplyTo(site, /^POST \/admin\/questionnaires/);
  await press(editor, "Save");
  await expect(page.getByRole("alert")).not.toContainText("Amount");
  await editor.getByLabel("Name", { exact: true }).fill("Built once");
  await press(editor, "Save");
  await press(page, "Edit: Built once");
  const [, { id, name, steps }, ...more] = await stored();
  expect(more).toEqual([]);

  await press(editor, /^2\. Amount/);
  await editor.getByLabel("Required").check();
  steps[0].questions[0].options[1].label.en = "Health";
  await admin.call(`PUT /admin/questionnaires/${id}`, { name, steps });
  await press(editor, "Save");
  await expect(theirChanges(page)).toContainText("Step 1 › Kind › Health (English)");
  await press(editor, "Save");
  await expect(button(page, "Edit: Built once")).toBeVisible();
  const [kind, amount] = (await stored())[1].steps[0].questions;
  expect([kind.options[1].label.en, amount.required]).toEqual(["Health", true]);

  await test.step("an edit outlives a colleague's deletion", async () => {
    await press(page, "Edit: Built once");
    await editor.getByLabel("Name", { exact: true }).fill("Built again");
    await admin.call(`DELETE /admin/questionnaires/${id}`);
    await press(editor, "Save");
    await expect(theirChanges(page)).toContainText("Saving creates it again");
    await press(editor, "Save");
    await expect(button(page, "Edit: Built again")).toBeVisible();
  });
});
