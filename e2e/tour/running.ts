import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { shownCode, signList, totp, withPassword } from "../support/account";
import { Caller, PASSWORD } from "../support/api";
import { choosePassword, confirm, press, see, signIn, typeCredentials } from "../support/fixtures";
import { DEFAULT_PASSWORD, Site } from "../support/site";
import { typeReceipt } from "../support/steps/form";
import { EVERY_TYPE } from "./questions";

const ONION = `${"x".repeat(56)}.onion`;

/** Adds to a reply what it would take a relay or Tor to bring about. */
const pretend = (site, route, more) => site.rewrite(route, (reply) => Object.assign(reply, more));

async function firstStart(guide, site) {
  const { page } = guide;
  await page.goto(site.url);
  await guide.stop("home-closed", "cannot take new reports");
  await signIn(page, site, "admin", DEFAULT_PASSWORD);
  await choosePassword(page, "password1234");
  await guide.stop("first-sign-in", "too easy to guess");
  await choosePassword(page, PASSWORD);
  await guide.stop("setup", "Name your site");
  await guide.visit("Statistics", "statistics-empty", "No reports yet");

  const admin = await new Caller(site).signIn("admin");
  await admin.addUser("Editor", "recipient", { mail: "editor@example.org" });
  await admin.addUser("Deputy", "admin");
  await admin.call("POST /admin/questionnaires", EVERY_TYPE);
}

async function settings(guide, site) {
  const { page } = guide;
  await guide.visit("Users", "users", "editor@example.org");
  await guide.dialog("pages/admin/UserDialog.tsx", "Add user", "user", "Runs the site");
  await guide.dialog("pages/admin/RemovalDialog.tsx", "Reset: Editor", "reset", "No report or identity");
  await guide.dialog("pages/admin/DefaultPassword.tsx", "Change", "default-password", "New default password");
  await guide.visit("Channels", "channels", "General");
  await guide.dialog("pages/admin/ChannelDialog.tsx", "Edit: General", "channel", "Edit channel");
  await guide.dialog("pages/admin/Channels.tsx", "Delete: General", "delete-channel", "Only a channel without");
  const problems = [{ user_id: "", name: "Editor", failure: "refused", smtp_status: 550 }];
  pretend(site, /^GET \/admin\/mail/, { slot_minutes: 30, problems });
  await press(page, "Site");
  await page.getByLabel("Accent colour").fill("#fc0");
  await page.getByLabel("Introduction").fill("# Welcome\nWe read **every** report.");
  await guide.visit("Add status", "site", "too pale to read");
  await guide.visit("Languages", "languages", "page.title");
  await guide.dialog("pages/admin/languages/Wording.tsx", "Edit: page.title", "reword", "Built-in wording");
  await guide.visit("Audit log", "audit", "Signed in");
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

async function verification(guide, site) {
  const { page } = guide;
  pretend(site, /^GET \/admin\/onion/, { address: ONION });
  await press(page, "Security");
  await guide.dialog("pages/admin/security/SignDialog.tsx", "Make the site key", "sign-list", "New reports will go to");
  site.link = await signList(page, "Make the site key");
  await guide.stop("security", "Publish this link");
  await guide.dialog("pages/admin/security/VerifiedCard.tsx", "Give the site key", "give-site-key", "I have compared");
  await guide.switchTo("editor");
  await guide.stop("inbox-empty", "now trusts this site key");
}

async function account(guide, site) {
  const { page } = guide;
  pretend(site, /^GET \/me\/mail/, { has_relay: true });
  await guide.visit("Account", "account", "Your sign-ins");
  await guide.dialog("pages/account/PasswordButton.tsx", "Make a recovery key", "password", "Your password");
  await withPassword(page, "Make a recovery key");
  await guide.inDialog("pages/account/RecoveryCard.tsx", "recovery-key", "lock it away");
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

async function mishaps(guide, site) {
  const { page } = guide;
  await typeCredentials(page, "deputy");
  await see(page, "now trusts this site key");
  await guide.switchTo("admin");
  await press(page, "Users");
  await guide.dialog(
    "pages/admin/Users.tsx",
    "Remove second factor: Editor",
    "remove-second-factor",
    "will sign in with",
  );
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
  await guide.stop("home-onion", "For more privacy");
  await guide.visit("Start a report", "unverified", "does not match");
  site.meddle = (_, forward) => forward();
}

async function imported(guide, site) {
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
  await guide.visit(/An old title/, "old-report", "An old comment");
  await guide.dialog("pages/desk/Legacy.tsx", "Write the closing comment", "closing-comment", "Send and close");
  await page.goto(site.url);
  await typeReceipt(page, "0012345678901234");
  await guide.stop("own-old-report", "The night porter");
}

/** What those who run a site see, from its first start on, and then an imported site. */
export async function tourRunning(guide) {
  const site = await new Site().start();
  try {
    await guide.page.clock.install();
    for (const leg of [firstStart, settings, verification, account, mishaps, imported]) await leg(guide, site);
  } finally {
    await site.stop();
  }
}
