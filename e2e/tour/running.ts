// What those who run a site see, from its first start on.

import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { shownCode, signList, totp, withPassword } from "../support/account";
import { Caller, PASSWORD } from "../support/api";
import { choosePassword, confirm, press, see, signIn, typeCredentials } from "../support/fixtures";
import { DEFAULT_PASSWORD } from "../support/site";
import { typeReceipt } from "../support/steps/form";
import { rowAction } from "../support/steps/people";
import { EVERY_TYPE } from "./questions";

const ONION = `${"x".repeat(56)}.onion`;

/** Adds to a reply what it would take a relay or Tor to bring about. */
const pretend = (site, route, more) => site.rewrite(route, (reply) => Object.assign(reply, more));

export async function firstStart(guide, site) {
  const { page } = guide;
  await page.goto(site.url);
  await guide.stop("home-closed", "cannot take new reports");
  await signIn(page, site, "admin", DEFAULT_PASSWORD);
  await choosePassword(page, "password1234");
  await guide.stop("first-sign-in", "too easy to guess");
  await choosePassword(page, PASSWORD);
  await page.getByLabel("Site name").fill("The Daily Record");
  await guide.stop("guide-name", "What is your site called?");
  await press(page, "Continue");
  await page.getByLabel("Sources with a story").check();
  await guide.stop("guide-purpose", "A receipt works for");
  await press(page, "Continue");
  await press(page, "Add a recipient");
  await page.getByLabel("Name", { exact: true }).fill("Editor");
  await page.getByLabel("Username").fill("editor");
  await confirm(page, "Save");
  await guide.stop("guide-people", "Has not signed in yet");
  await guide.visit("Continue", "guide-link", "Save QR code");
  await guide.visit("Continue", "guide-test", "cannot take a report yet");
  await guide.visit("Finish without a test", "overview-concerns", /needs? your attention/);
  await guide.visit("Statistics", "statistics-empty", "No reports yet");
}

export async function people(guide, site) {
  const { page } = guide;
  await signIn(page, site, "admin", site.password);
  await guide.stop("overview", "The server");
  await guide.onPhone("Menu", "phone-menu", "Audit log");
  await guide.visit("Users", "users", "Legal counsel");
  await guide.dialog("pages/admin/UserDialog.tsx", "Add user", "add-user", "Runs the site");
  await press(page, "Edit: Legal counsel");
  await page.getByLabel("Mail address").fill("counsel@example.org");
  const admin = await new Caller(site).signIn("admin", site.password);
  const path = `/admin/users/${(await new Caller(site).signIn("counsel", site.password)).id}`;
  await admin.call(`PUT ${path}`, { ...(await admin.call(`GET ${path}`)), mail: "legal@example.org" });
  await press(page, "Save");
  await guide.inDialog("pages/admin/UserDialog.tsx", "edit-user", "You both changed");
  await guide.visit("More: Identity custodian", "row-menu", /^Reset$/);
  await guide.dialog("pages/admin/RemovalDialog.tsx", "Reset", "reset", "Lost for good");
  await guide.dialog("pages/admin/DefaultPassword.tsx", "Change", "default-password", "New default password");
  await guide.visit("Channels", "admin-channels", "General");
  await guide.dialog("pages/admin/ChannelDialog.tsx", "Add channel", "add-channel", "Days to acknowledge");
  await guide.dialog("pages/admin/ChannelDialog.tsx", "Edit: General", "edit-channel", "Days to acknowledge");
  await guide.dialog("pages/admin/Channels.tsx", "Link: General", "channel-link", "Save QR code");
  await guide.visit("Audit log", "audit", "Signed in");
}

/** Claims the first admin, and adds a recipient and a second admin. */
export async function addStaff(_guide, site) {
  const admin = await new Caller(site).claim("admin");
  await admin.addUser("Editor", "recipient", { mail: "editor@example.org" });
  await admin.addUser("Deputy", "admin");
  await admin.call("POST /admin/questionnaires", EVERY_TYPE);
}

export async function settings(guide, site) {
  const { page } = guide;
  await signIn(page, site, "admin");
  const problems = [{ user_id: "", name: "Editor", failure: "refused", smtp_status: 550 }];
  pretend(site, /^GET \/admin\/mail/, { slot_minutes: 30, problems });
  await press(page, "Site");
  await page.getByLabel("Accent colour").fill("#fc0");
  await page.getByLabel("Introduction").fill("# Welcome\nWe read **every** report.");
  await guide.visit("Add status", "site", "too pale to read");
  await guide.visit("Languages", "languages", "Find a text");
  await page
    .getByRole("button", { name: /^Edit: / })
    .first()
    .click();
  await guide.inDialog("pages/admin/languages/RewordDialog.tsx", "reword", "Built-in wording");
  await guide.dialog("pages/shared/staff/Unsent.tsx", "1 draft", "drafts", "Unsent work");
  await guide.dialog("pages/shared/SignOutButton.tsx", "Sign out", "sign-out", "Sign out without sending?");
  await press(page, "Questionnaires");
  await page.locator("input[type=file]").setInputFiles("internal/questionnaire/testdata/globaleaks.json");
  await guide.stop("questionnaires", "could not be carried over");
  await guide.dialog(
    "pages/admin/Questionnaires.tsx",
    "Delete: Every type",
    "delete-questionnaire",
    "Reports that answered",
  );
  await press(page, "Edit: Every type");
  await guide.visit(/^6\. Who is harmed/, "builder", "Add option");
}

export async function verification(guide, site) {
  const { page } = guide;
  await page.clock.install();
  await signIn(page, site, "admin");
  pretend(site, /^GET \/admin\/onion/, { address: ONION });
  await press(page, "Security");
  await guide.dialog("pages/admin/security/SignDialog.tsx", "Make the site key", "sign-list", "New reports will go to");
  site.link = await signList(page, "Make the site key");
  await guide.stop("security", "Publish this link");
  await guide.dialog("pages/admin/security/KeyHolders.tsx", "Give the site key", "give-site-key", "I have compared");
  await guide.switchTo("editor");
  await guide.stop("inbox-empty", "now trusts this site key");
}

export async function account(guide, site) {
  const { page } = guide;
  pretend(site, /^GET \/me\/mail/, { has_relay: true });
  await guide.visit("Account", "account", "Your sign-ins");
  await guide.dialog("pages/account/PasswordButton.tsx", "Make a recovery key", "password", "Your password");
  await withPassword(page, "Make a recovery key");
  await guide.inDialog("pages/account/RecoverySection.tsx", "recovery-key", "lock it away");
  await withPassword(page, "Set up a second factor");
  await guide.inDialog("pages/account/SecondFactor.tsx", "second-factor", "Scan this");
  await withPassword(page, "Set up a second factor");
  await page.getByLabel("Code", { exact: true }).fill(totp(await shownCode(page.getByRole("dialog"))));
  await confirm(page, "Switch on");

  await guide.switchTo("editor");
  await page.getByLabel("Code", { exact: true }).fill("12");
  await guide.visit("Sign in", "code", "A code has six digits");
  await press(page, "Cancel");
  await guide.visit("Use my recovery key", "recovery", "The 28 letters");
  await press(page, "Use my password");
}

export async function mishaps(guide, site) {
  const { page } = guide;
  await typeCredentials(page, "deputy");
  await see(page, "now trusts this site key");
  await guide.switchTo("admin");
  await press(page, "Users");
  await rowAction(page, "Editor", "Remove second factor");
  await guide.inDialog("pages/admin/people/UserActions.tsx", "remove-second-factor", "will sign in with");
  await signList(page, "Replace the site key");
  await guide.switchTo("deputy");
  await guide.dialog("pages/account/TrustNotices.tsx", "Review the new site key", "new-site-key", "I have compared");

  const later = (minutes) =>
    page.clock.setSystemTime(Date.now() + minutes * 60_000).then(() => page.clock.runFor(5000));
  await later(13);
  await guide.inDialog("ui/IdleWarning.tsx", "idle", "Are you still there?");
  await later(30);
  await guide.stop("locked", "Locked after 15 minutes");
  await page.clock.setSystemTime(Date.now());

  site.sql("UPDATE sites SET require_totp = 1");
  await typeCredentials(page, "admin");
  await guide.stop("second-factor-required", "Scan this");

  pretend(site, /^GET \/site(\?|$)/, { onion_address: ONION });
  await page.goto(site.link);
  await page.locator(".advice summary").click();
  await guide.stop("home-onion", "For more privacy");
  await guide.visit("Start a report", "unverified", "does not match");
  site.meddle = (_, forward) => forward();
}

export async function imported(guide, site) {
  const { page } = guide;
  const old = join(site.scratch, "old");
  execFileSync(".tools/oldsite", [old]);
  await site.server.stop();
  rmSync(site.data, { recursive: true });
  site.run("import", "globaleaks", old);
  await site.startServer();

  await signIn(page, site, "editor", "an old pa\u030assword");
  await choosePassword(page, PASSWORD);
  await guide.dialog("pages/desk/Legacy.tsx", /^Encrypt \d old/, "encrypt-old", "This ends the whistleblower's access");
  await guide.visit(/An old title/, "old-report", "is not encrypted");
  await guide.tab("Conversation", "old-conversation", "An old comment");
  await guide.dialog("pages/desk/Legacy.tsx", "Write the closing comment", "closing-comment", "Send and close");
  await page.goto(site.url);
  await typeReceipt(page, "0012345678901234");
  await guide.stop("own-old-report", "The night porter");
}
