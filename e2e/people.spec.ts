// Users, channels and the account, off their ordinary path.

import { execFileSync, spawnSync } from "node:child_process";
import { signList } from "./support/account";
import { Caller, PASSWORD } from "./support/api";
import { button, choosePassword, confirm, expect, press, saved, see, signIn, test } from "./support/fixtures";
import { BINARY } from "./support/site";
import { pollNow } from "./support/steps/conversation";
import { row, rowAction } from "./support/steps/people";

const NEW_PASSWORD = "seven lanterns drift past noon";

async function openAsAdmin(page, site, name) {
  await signIn(page, site, "admin");
  await press(page, name);
}

/** Lets matching requests reach the server, and never answers them. It resolves once the server has done one. */
const loseReplies = (site, pattern) =>
  new Promise<void>((done) => {
    site.meddle = async (request, forward) => {
      const reply = await forward();
      if (!pattern.test(request.route)) return reply;
      done();
      return new Promise(() => {});
    };
  });

function mendLink(site) {
  site.meddle = (_request, forward) => forward();
}

test("an edit from an older page shows what a colleague did, and the log says what changed", async ({
  page,
  site,
  staff,
}) => {
  await openAsAdmin(page, site, "Users");
  await press(page, "Edit: Counsel");
  await page.getByLabel("Mail address").fill("counsel@example.org");
  const path = `/admin/users/${staff.counsel.id}`;
  await staff.admin.call(`PUT ${path}`, { ...(await staff.admin.call(`GET ${path}`)), disabled: true });
  await press(page, "Save");
  await see(page, "Changed by someone else");
  await expect(page.getByRole("checkbox", { name: "Disable this account" })).toBeChecked();
  await confirm(page, "Save");
  expect(await staff.admin.call(`GET ${path}`)).toMatchObject({ disabled: true, mail: "counsel@example.org" });

  await press(page, "Edit: Counsel");
  await page.getByLabel("Disable this account").uncheck();
  await page.getByRole("radio", { name: /^Admin/ }).check();
  await confirm(page, "Save");
  await press(page, "Change");
  await page.getByLabel("New default password").fill("too short   ");
  await press(page, "Save");
  await see(page, "Spaces at the ends do not count");
  await page.getByLabel("New default password").fill("as it was pasted ");
  await confirm(page, "Save");
  expect((await staff.admin.call("GET /admin/default-password")).default_password).toBe("as it was pasted");

  await press(page, "Audit log");
  await expect(page.getByRole("row").filter({ hasText: /Counsel \(counsel\)|default password/ })).toContainText([
    "Changed the default password",
    "Enabled the user Counsel (counsel)",
    "Gave Counsel (counsel) a new role: Admin",
    "Removed Counsel (counsel) from the recipients of General",
    "Edited the user Counsel (counsel): Mail address",
    "Disabled the user Counsel (counsel)",
  ]);
});

test("consequences are shown before a change, and again if they have changed", async ({ page, site, staff }) => {
  await staff.admin.addUser("Keeper", "custodian", {
    channel_ids: [(await staff.admin.call("GET /admin/channels")).channels[0].id],
  });
  await openAsAdmin(page, site, "Users");
  await rowAction(page, "Keeper", "Delete");
  await see(page, "“General” loses its last custodian");
  await expect(page.getByText("No report or identity will be lost")).toHaveCount(0);
  await confirm(page, "Cancel");

  await rowAction(page, "Editor", "Delete");
  await see(page, "No report or identity will be lost");
  // A report arrives between the last look and the deletion itself.
  site.meddle = async (request, forward) => {
    if (request.route.startsWith("DELETE /admin")) await new Caller(site).submit({}, { to: [staff.editor] });
    return forward();
  };
  await press(page, "Delete user");
  await see(page, "no longer those that you saw");
  await see(page, "1 report will lose its last recipient");
  mendLink(site);
  await confirm(page, "Cancel");
  expect((await staff.editor.call("GET /reports")).reports).toHaveLength(1);

  await press(page, "Channels");
  await press(page, "Edit: General");
  for (const name of ["Editor", "Counsel"]) await page.getByRole("checkbox", { name }).uncheck();
  await press(page, "Save");
  await see(page, "nobody can send a report");
  expect((await staff.admin.call("GET /site")).channels[0].recipients).toHaveLength(2);
  await confirm(page, "Save");
  await see(row(page, "General"), "It has no recipients");
});

test("the page and the command line warn before the only site key is destroyed", async ({ page, site, staff }) => {
  await signIn(page, site, "admin");
  await signList(page, "Make the site key");
  const atTerminal = spawnSync("script", ["-qec", `${BINARY} user reset admin --data ${site.data}`, "/dev/null"]);
  expect(String(atTerminal.stdout)).toMatch(/nothing was changed.*The last copy of the site key is destroyed/s);
  await staff.admin.addUser("Deputy", "admin");
  await signIn(page, site, "deputy");
  await press(page, "Users");
  await rowAction(page, "Admin", "Reset");
  await see(page, "The only copy of the site key is destroyed");
  await press(page, "Reset user");
  await see(page, "Tick the box");
  expect((await staff.admin.call("GET /me")).enc_site_key).toBeDefined();
  // A script that was written for the first release still gets through.
  expect(site.run("user", "reset", "admin")).toContain("The last copy of the site key is destroyed");
});

test("Cancel in Delete user stops it, or says that it cannot tell", async ({ page, site, staff }) => {
  await openAsAdmin(page, site, "Users");
  await rowAction(page, "Counsel", "Delete");
  await see(page, "No report or identity will be lost");
  const asked = loseReplies(site, /consequences$/);
  await press(page, "Delete user");
  await asked;
  await confirm(page, "Cancel");
  mendLink(site);

  await rowAction(page, "Editor", "Delete");
  await see(page, "No report or identity will be lost");
  const deleted = loseReplies(site, /^DELETE \/admin/);
  await press(page, "Delete user");
  await deleted;
  await press(page, "Cancel");
  await see(page, "cannot tell whether the site had already received your request");
  await confirm(page, "Close");
  await expect(row(page, "Editor")).toHaveCount(0);
  expect((await staff.counsel.call("GET /me")).user.name).toBe("Counsel");
});

test("the list of users shows a deletion that arrives after it was read", async ({ page, site, staff }) => {
  await openAsAdmin(page, site, "Users");
  await expect(row(page, "Editor")).toBeVisible();
  await staff.admin.call(`DELETE /admin/users/${staff.editor.id}`);
  await pollNow(page);
  await expect(row(page, "Editor")).toHaveCount(0);
});

test("a new channel whose reply was lost is stored once, also after another page", async ({ page, site, staff }) => {
  await openAsAdmin(page, site, "Channels");
  await press(page, "Add channel");
  await page.getByLabel("Name", { exact: true }).fill("Safety");
  // The request is still on its way when the admin gives up, and arrives after they have come back.
  let deliver: (() => Promise<{ status: number }>) | undefined;
  site.meddle = (request, forward) => {
    if (request.route !== "POST /admin/channels") return forward();
    deliver = forward;
    return new Promise(() => {});
  };
  await press(page, "Save");
  await expect.poll(() => deliver).toBeDefined();
  await press(page, "Cancel");
  await confirm(page, "Close");
  mendLink(site);
  await press(page, "Users");
  await press(page, "Channels");
  await see(page, "the server has not confirmed this");
  expect((await deliver()).status).toBe(201);
  await press(page, "Continue: Add channel");
  await confirm(page, "Save");
  await expect(row(page, "Safety")).toHaveCount(1);
  expect((await staff.admin.call("GET /admin/channels")).channels).toHaveLength(2);
});

test("a channel's link is pinned, and its QR code scans on the page, saved and printed", async ({
  page,
  site,
  staff,
  context,
}) => {
  const scan = (input) =>
    execFileSync("zbarimg", ["-q", "--raw", "--nodbus", "png:-"], { input, encoding: "utf8" }).trim();
  await signIn(page, site, "admin");
  const [{ id }] = (await staff.admin.call("GET /admin/channels")).channels;
  const link = `${await signList(page, "Make the site key")}&channel=${id}`;
  await press(page, "Channels");
  await press(page, "Link: General");
  await see(page, link);
  expect(scan(await page.getByRole("img", { name: "QR code" }).screenshot())).toBe(link);
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await press(page, "Copy link");
  await see(page, "has been copied");
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(link);

  const file = await saved(page, () => press(page, "Save QR code"));
  const viewer = await context.newPage();
  await viewer.setContent(String(file.bytes));
  expect(scan(await viewer.screenshot())).toBe(link);

  await page.evaluate(() => Object.assign(window, { print() {} }));
  await press(page, "Print");
  await page.emulateMedia({ media: "print" });
  await expect(button(page, "Print")).toBeHidden();
  expect(scan(await page.screenshot({ fullPage: true }))).toBe(link);
});

test("a password change that is cancelled too late says that either password may hold", async ({
  page,
  site,
  staff: _,
}) => {
  await signIn(page, site, "editor");
  await press(page, "Account");
  await page.getByLabel("Current password").fill(PASSWORD);
  const changed = loseReplies(site, /^PUT \/me\/credentials/);
  await choosePassword(page, NEW_PASSWORD);
  await changed;
  await press(page, "Cancel");
  await see(page, "try the new password first and then the old one");
  await new Caller(site).signIn("editor", NEW_PASSWORD);
});
