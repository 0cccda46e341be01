// Walks through the demo and saves every page at desktop and phone width: `make screenshots`.

import { chromium } from "@playwright/test";
import { draw } from "../web/src/metadata/test-pictures";
import { signList, withPassword } from "./support/account";
import { CHROMIUM, QUIET_CHROMIUM } from "./support/browsers";
import {
  beginReport,
  openReport,
  press,
  returnWith,
  see,
  sendReport,
  textFile,
  typeCredentials,
} from "./support/fixtures";
import { launch } from "./support/site";

const FOLDER = "test-results/screenshots";
const WIDTHS = { desktop: 1200, phone: 375 };

const demo = await launch(
  ["demo", "--port", "0"],
  /Whistleblowers: (\S+)\n +Receipt ([\d ]{19})[\s\S]*Password (\S+)\n/,
);
const [, address, receipt, password] = demo.match;
const site = { url: `${address}/` };
const browser = await chromium.launch({ executablePath: CHROMIUM, args: QUIET_CHROMIUM });
const page = await browser.newPage({ locale: "en-GB", colorScheme: process.env.THEME ?? "light" });
page.on("dialog", (dialog) => dialog.accept());

let count = 0;
async function shoot(name, readyText) {
  await see(page, readyText);
  await page.mouse.move(0, 0);
  count++;
  for (const [size, width] of Object.entries(WIDTHS).reverse()) {
    await page.setViewportSize({ width, height: 760 });
    const fullPage = (await page.locator("dialog").count()) === 0;
    await page.screenshot({ path: `${FOLDER}/${size}-${String(count).padStart(2, "0")}-${name}.png`, fullPage });
  }
}

async function dialog(opener, name, readyText) {
  await press(page, opener);
  await shoot(name, readyText);
  await page.keyboard.press("Escape");
}

try {
  await page.goto(site.url);
  await shoot("home", "Start a report");
  await beginReport(
    page,
    site,
    "Overtime is deleted from the time sheets",
    "Every Monday the weekend's hours are set back to eight.",
  );
  await page
    .locator("input[type=file]")
    .setInputFiles([
      { name: "IMG_2041.jpg", mimeType: "image/jpeg", buffer: draw("jpeg") },
      textFile("hours.txt", "Saturday: 11"),
    ]);
  await page.getByLabel("I want to say who I am").check();
  await page.getByLabel("Name", { exact: true }).fill("A payroll clerk");
  await shoot("form", "ready to send");
  await sendReport(page);
  await shoot("receipt", "Your report has been sent");
  await returnWith(page, site, receipt);
  await shoot("own-report", "Conversation");

  await page.goto(`${site.url}staff`);
  await shoot("sign-in", "Forgot your password?");
  await typeCredentials(page, "editor", password);
  await shoot("inbox", "Safety inspections");
  await openReport(page, site, "editor", "Safety inspections", password);
  await shoot("report", "Conversation");
  await dialog("Preview: valve-readings.txt", "preview", "valve 1");
  await dialog("Hand over", "hand-over", "Colleague");
  await dialog("Export", "export", "unencrypted");
  await press(page, "Back to inbox");
  await press(page, /Overtime is deleted/);
  await press(page, "Ask to see the identity");
  await page.getByLabel("Why do you need it?").fill("We need to meet them to go through the original sheets.");
  await press(page, "Send request");
  await shoot("identity", "Your request is waiting");
  await press(page, "Statistics");
  await shoot("statistics", "By channel");
  await press(page, "Account");
  await shoot("account", "Your sign-ins");
  await withPassword(page, "Make a recovery key", password);
  await shoot("recovery-key", "lock it away");
  await page.keyboard.press("Escape");
  await withPassword(page, "Set up a second factor", password);
  await shoot("second-factor", "Scan this");
  await page.keyboard.press("Escape");

  await press(page, "Sign out");
  await typeCredentials(page, "custodian", password);
  await shoot("requests", "original sheets");

  await press(page, "Sign out");
  await typeCredentials(page, "admin", password);
  await shoot("setup", "Name your site");
  await press(page, "Users");
  await shoot("users", "Legal counsel");
  await dialog("Add user", "user", "Runs the site");
  await dialog("Reset: Legal counsel", "reset", "They can read");
  await press(page, "Channels");
  await shoot("channels", "General");
  await dialog("Edit: General", "channel", "Edit channel");
  await press(page, "Site");
  await shoot("site", "Add status");
  await press(page, "Audit log");
  await shoot("audit", "Signed in");
  await press(page, "Questionnaires");
  await page.locator("input[type=file]").setInputFiles("internal/questionnaire/testdata/globaleaks.json");
  await shoot("questionnaires", "could not be carried over");
  await press(page, "Edit: Workplace concerns");
  await press(page, /^2. Topic/);
  await shoot("builder", "Add option");
  await press(page, "Security");
  await dialog("Make the site key", "sign-list", "New reports will go to");
  const link = await signList(page, "Make the site key");
  await shoot("security", "Publish this link");
  await press(page, "Sign out");
  await typeCredentials(page, "editor", password);
  await shoot("pinned", "now trusts this site key");
  await page.goto(link.slice(0, -1));
  await press(page, "Start a report");
  await shoot("unverified", "does not match");
} finally {
  await browser.close();
  await demo.stop();
}
