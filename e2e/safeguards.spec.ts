import { execFileSync } from "node:child_process";
import { card, shownCode, totp, withPassword } from "./support/account";
import { Caller, derive, PASSWORD } from "./support/api";
import {
  button,
  choosePassword,
  confirm,
  expect,
  press,
  saved,
  see,
  signIn,
  test,
  typeCredentials,
} from "./support/fixtures";
import { withGnuPG } from "./support/gnupg";
import { leaks } from "./support/site";
import { openReport } from "./support/steps/inbox";
import { rowAction } from "./support/steps/people";

const NEW_PASSWORD = "seven lanterns drift past noon";

async function openAccount(page, site, username) {
  await signIn(page, site, username);
  await press(page, "Account");
}

async function typeCode(page, code, action) {
  await page.getByLabel("Code", { exact: true }).fill(code);
  await press(page, action);
}

test("a recovery key sets a new password and keeps the reports", async ({ site, staff, page }) => {
  await new Caller(site).submit({ summary: "Kept" }, { to: [staff.editor] });
  await openAccount(page, site, "editor");
  await withPassword(page, "Make a recovery key");
  const dialog = page.getByRole("dialog");
  const key = await shownCode(dialog);
  await press(page, "I have written it down");
  await dialog.getByLabel("Recovery key").fill(`${key.slice(0, -1)}${key.endsWith("2") ? "3" : "2"}`);
  await press(page, "Save recovery key");
  await see(page, "type it back exactly");
  expect((await staff.editor.call("GET /me")).has_recovery_key).toBeUndefined();
  await dialog.getByLabel("Recovery key").fill(key);
  await confirm(page, "Save recovery key");

  async function beginRecovery() {
    await press(page, "Sign out");
    await press(page, "Use my recovery key");
    await page.getByLabel("Username").fill("editor");
    await page.getByLabel("Recovery key").fill(key.toLowerCase().replace(/.{4}/g, "$&-"));
    await press(page, "Sign in");
    await see(page, "you keep all your reports");
  }
  // One that is not finished leaves the old password leading to the inbox.
  await beginRecovery();
  await press(page, "Sign out");
  await typeCredentials(page, "editor");
  await see(page, "Kept");

  await beginRecovery();
  await choosePassword(page, NEW_PASSWORD);
  await see(page, "Kept");
  await openReport(page, site, "editor", "Kept", NEW_PASSWORD);
  await expect(new Caller(site).signIn("editor")).rejects.toThrow("wrong_password");
  expect(leaks([key, derive(key, staff.editor.salt.user_salt).passphrase], site.exposure())).toEqual([]);
});

test("a second factor: set up, required, used once and removed", async ({ site, staff, page, context }) => {
  await openAccount(page, site, "admin");
  await withPassword(page, "Set up a second factor");
  const secret = await shownCode(page.getByRole("dialog"));
  const picture = await page.getByAltText("QR code").screenshot();
  const scanned = new URL(
    execFileSync("zbarimg", ["-q", "--raw", "--nodbus", "png:-"], { input: picture, encoding: "utf8" }),
  );
  expect([scanned.protocol, scanned.searchParams.get("secret")]).toEqual(["otpauth:", secret]);
  await typeCode(page, totp(secret), "Switch on");
  await see(card(page, "Second factor"), "Remove the second factor");
  const replies = [];
  site.meddle = async (request, forward) => {
    const reply = await forward();
    replies.push([request.route, reply.body]);
    return reply;
  };
  await press(page, "Security");
  await page.getByLabel("Require a second factor").check();
  await press(page, "Save");
  await see(page, "Saved.");

  const desk = await context.newPage();
  await signIn(desk, site, "editor");
  await see(desk, "requires a code");
  const editorSecret = await shownCode(desk);
  const used = totp(editorSecret);
  await typeCode(desk, used, "Switch on");
  await press(desk, "Inbox");
  await press(desk, "Sign out");
  await typeCredentials(desk, "editor");
  await typeCode(desk, used, "Sign in");
  await see(desk, "has been used");
  await typeCode(desk, totp(editorSecret, 1).replace(/.../, "$& "), "Sign in");
  await expect(button(desk, "Inbox")).toBeVisible();

  await press(page, "Users");
  await rowAction(page, "Editor", "Remove second factor");
  await confirm(page, "Remove the second factor");
  expect((await new Caller(site).signIn("editor")).id).toBe(staff.editor.id);
  expect(leaks([secret], replies)).toEqual([]);
  expect(site.run("user", "reset", "admin", "--second-factor-only")).toContain("Removed the second factor");
  expect((await new Caller(site).signIn("admin")).key.getFingerprint()).toBe(staff.admin.key.getFingerprint());
});

test("an ended sign-in locks its page, which does not renew it", async ({ site, staff, page, context }) => {
  await staff.editor.call("DELETE /auth/session");
  const elsewhere = await context.newPage();
  await signIn(elsewhere, site, "editor");
  await openAccount(page, site, "editor");
  await press(card(page, "Your sign-ins"), "End");
  await expect(card(page, "Your sign-ins").getByRole("listitem")).toHaveCount(1);
  await press(elsewhere, "Statistics");
  await see(elsewhere, "Your sign-in has ended");
  expect(site.sql("SELECT count(*) FROM sessions WHERE user_id = ? AND NOT ended", staff.editor.id)).toBe("1");
});

test("a page that holds a replaced key is locked", async ({ site, staff, page, context }) => {
  await new Caller(site).submit({ summary: "Moved" }, { to: [staff.editor] });
  const elsewhere = await context.newPage();
  await signIn(elsewhere, site, "editor");
  await openAccount(page, site, "editor");
  await withPassword(page, "Replace my key");
  await see(page, "has been replaced");
  await press(page, "Inbox");
  await see(page, "Moved");
  await press(elsewhere, "Statistics");
  await see(elsewhere, "Your sign-in has ended");
});

test("an exported key is locked, and opens a report in GnuPG", async ({ site, staff, page }) => {
  const { reportID } = await new Caller(site).submit({ summary: "For GnuPG" });
  await openAccount(page, site, "editor");
  const file = String((await saved(page, () => withPassword(page, "Export my key"))).bytes);
  const [, salt, logN] = file.match(/user_salt (.*)\n.*kdf_log_n (.*)/);
  const { passphrase } = derive(PASSWORD, salt, Number(logN));
  const { enc_answers } = await staff.editor.call(`GET /reports/${reportID}`);
  await withGnuPG(site, (gpg) => {
    gpg(["--import"], file);
    expect(() => gpg(["--decrypt", "--skip-verify"], enc_answers, PASSWORD)).toThrow("Bad passphrase");
    expect(gpg(["--decrypt", "--skip-verify"], enc_answers, passphrase).text).toContain("For GnuPG");
  });
});
