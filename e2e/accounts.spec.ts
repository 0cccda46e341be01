import { Caller, PASSWORD } from "./support/api";
import { button, choosePassword, confirm, expect, press, see, signIn, test, typeCredentials } from "./support/fixtures";
import { DEFAULT_PASSWORD } from "./support/site";
import { row, rowAction } from "./support/steps/people";

const COMPOSED = "blåbærgrød på Ærø".normalize("NFC");
const DECOMPOSED = COMPOSED.normalize("NFD");

test("a first sign-in demands a new, strong password, for every role", async ({ page, site, staff }) => {
  for (const role of ["custodian", "admin"]) {
    await staff.admin.call("POST /admin/users", { username: `new-${role}`, name: "New", role });
    await signIn(page, site, `New-${role}`, DEFAULT_PASSWORD);
    await expect(page.getByRole("navigation")).toHaveCount(0);
    await choosePassword(page, "password1234");
    await see(page, "too easy to guess");
    await choosePassword(page, PASSWORD, `${PASSWORD}!`);
    await see(page, "are not the same");
    await see(page, /^Strong$/);
    await choosePassword(page, DEFAULT_PASSWORD);
    await see(page, "must differ from your current one");
    await choosePassword(page, PASSWORD);
    await expect(page.getByRole("navigation")).toBeVisible();
    expect((await new Caller(site).signIn(`new-${role}`)).key.getAlgorithmInfo()).toMatchObject({ bits: 2048 });
  }
});

test("a password works composed or decomposed at every prompt, and a change keeps the reports", async ({
  page,
  site,
  staff,
}) => {
  await new Caller(site).submit({ summary: "From before" });
  await signIn(page, site, "editor");
  await press(page, "Account");
  await page.getByLabel("Current password").fill("not the password");
  await choosePassword(page, COMPOSED, DECOMPOSED);
  await see(page, "Your current password is wrong");
  await page.getByLabel("Current password").fill(PASSWORD);
  await choosePassword(page, COMPOSED, DECOMPOSED);
  await see(page, "Your password has been changed");

  await signIn(page, site, "editor", DECOMPOSED);
  await see(page, "From before");
  await press(page, "Account");
  await page.getByLabel("Current password").fill(DECOMPOSED);
  await choosePassword(page, `${DECOMPOSED} 2`);
  await see(page, "Your password has been changed");
  const after = await new Caller(site).signIn("editor", `${COMPOSED} 2`);
  expect(after.key.getFingerprint()).toBe(staff.editor.key.getFingerprint());
});

test("the owner signs in while a stranger's guesses fill the queue", async ({ page, site, staff: _ }) => {
  await page.goto(`${site.url}staff`);
  await typeCredentials(page, "editor", "a wrong guess");
  await see(page, "The username or password is wrong");
  site.sql("UPDATE wrong_guesses SET count = 1000, last_turn_ms = (unixepoch() + 600) * 1000");
  await typeCredentials(page, "editor");
  await expect(button(page, "Sign out")).toBeVisible({ timeout: 120_000 });
  expect(site.requests.some(({ headers }) => headers["letterlock-proof"])).toBe(true);
});

test("a server that asks for a cheap hash gets none", async ({ page, site, staff: _ }) => {
  site.rewrite(/auth\/salt/, (salt) => Object.assign(salt, { kdf_log_n: 1 }));
  await page.goto(`${site.url}staff`);
  await typeCredentials(page, "editor");
  await see(page, "unsafe encryption settings");
  expect(site.requests.map(({ route }) => route)).not.toContain("POST /auth/user");
});

test("an admin adds a user, and adds, edits and deletes channels", async ({ page, site, staff: _ }) => {
  await signIn(page, site, "admin");
  await press(page, "Users");
  await press(page, "Add user");
  await page.getByLabel("Name", { exact: true }).fill("Newcomer");
  await page.getByLabel("Username").fill("ADMIN");
  await press(page, "Save");
  await see(page, "Another user has this username");
  await page.getByLabel("Username").fill("newcomer");
  await press(page, "Save");
  await see(row(page, "Newcomer"), "Has not signed in yet");
  await press(page, "Show");
  await see(page, DEFAULT_PASSWORD);

  await press(page, "Channels");
  await press(page, "Add channel");
  await page.getByLabel("Name", { exact: true }).fill("Safety");
  await page.getByLabel("Editor").check();
  await press(page, "Save");
  await press(page, "Edit: Safety");
  await page.getByLabel("Description").fill("Accidents and near misses");
  await confirm(page, "Save");
  await rowAction(page, "General", "Delete");
  await confirm(page, "Delete");
  await expect(button(page, "Edit: General")).toHaveCount(0);
  await page.goto(site.url);
  for (const text of ["Accidents and near misses", "Start a report"]) await see(page, text);
});

test("an admin disables, resets and deletes users, after a warning that counts lost reports", async ({
  page,
  site,
  staff,
}) => {
  await new Caller(site).submit({ summary: "Shared" });
  await new Caller(site).submit({ summary: "Alone" }, { to: [staff.editor] });
  await signIn(page, site, "admin");
  await press(page, "Users");
  await press(page, "Change");
  await page.getByLabel("New default password").fill(COMPOSED);
  await press(page, "Save");

  await rowAction(page, "Editor", "Reset");
  await see(page, "1 report will lose its last recipient");
  await press(page, "Reset user");
  await see(page, "Tick the box");
  await page.getByLabel("I accept losing 1 report").check();
  await press(page, "Reset user");
  await see(page, "Has not signed in yet");
  expect((await staff.counsel.call("GET /reports")).reports).toHaveLength(1);

  await press(page, "Edit: Counsel");
  await page.getByLabel("Disable this account").check();
  await press(page, "Save");
  await see(page, "Nobody can read 1 report until a disabled recipient is enabled again");
  await see(page, "“General” closes");
  await press(page, "Save");
  await see(page, /^Disabled$/);
  await expect(new Caller(site).signIn("counsel")).rejects.toThrow("account_disabled");
  await rowAction(page, "Counsel", "Delete");
  await page.getByLabel("I accept losing 1 report").check();
  await press(page, "Delete user");
  await expect(button(page, "Edit: Counsel")).toHaveCount(0);

  await signIn(page, site, "editor", DECOMPOSED);
  await choosePassword(page, PASSWORD);
  await see(page, "No reports yet");
});

test("the command line resets a locked-out admin of a running site, and grants no reports", async ({
  page,
  site,
  staff,
}) => {
  const { reportID } = await new Caller(site).submit({ summary: "Not for admins" }, { to: [staff.editor] });
  const [, password] = site.run("user", "reset", "admin").match(/Default password: (.+)/);
  await signIn(page, site, "admin", password);
  await choosePassword(page, PASSWORD);
  await expect(page.getByRole("navigation")).toBeVisible();
  await expect((await new Caller(site).signIn("admin")).call(`GET /reports/${reportID}`)).rejects.toThrow("404");

  expect(() => site.run("user", "reset", "editor")).toThrow(/last recipient, for good: 1\n.*--lose-reports/);
  await staff.editor.call(`GET /reports/${reportID}`);
  site.run("user", "reset", "editor", "--lose-reports");
  await expect(staff.editor.call("GET /reports")).rejects.toThrow("401");
});
