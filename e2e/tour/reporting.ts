import { draw } from "../../web/src/files/test-pictures";
import { Caller } from "../support/api";
import { INSECURE_HOST } from "../support/browsers";
import { confirm, press, saved, see, textFile, typeCredentials } from "../support/fixtures";
import { launch } from "../support/site";
import { beginReport, endForm, shownReceipt, typeReceipt } from "../support/steps/form";
import { EVERY_TYPE } from "./questions";

async function outOfOrder(guide, site) {
  await guide.page.route("**/api/v1/site*", (route) => route.fulfill({ body: "A hotel's sign-in page" }));
  await guide.page.goto(site.url);
  await guide.stop("unreachable", "Try again");
  await guide.page.unrouteAll();
  await guide.page.goto(`${site.url}no-script.html`);
  await guide.stop("no-script", "This site needs JavaScript");
  await guide.page.goto(site.url.replace("127.0.0.1", INSECURE_HOST));
  await guide.stop("unsupported", "cannot protect your words");
}

async function whistleblower(guide, site) {
  const { page } = guide;
  await page.goto(site.url);
  await guide.stop("home", "Start a report");
  await typeReceipt(page, "1234");
  await guide.stop("home-error", "A receipt has 16 characters");
  await beginReport(
    page,
    site,
    "Overtime is deleted from the time sheets",
    "The weekend's hours are set back to eight.",
  );
  await page
    .locator("input[type=file]")
    .setInputFiles([
      { name: "IMG_2041.jpg", mimeType: "image/jpeg", buffer: draw("jpeg") },
      { name: "damaged.jpg", mimeType: "image/jpeg", buffer: draw("jpeg").subarray(0, 30) },
      textFile("hours.txt", "Saturday: 11"),
    ]);
  await page.getByLabel("I want to say who I am").check();
  await page.getByLabel("Name", { exact: true }).fill("A payroll clerk");
  await guide.stop("form", "could not be removed");
  await press(page, "Remove: damaged.jpg");
  await endForm(page);
  await guide.stop("review", "Check your report");
  await press(page, "Send report");
  await shownReceipt(page);
  await guide.stop("receipt", "Your report has been sent");
  await page.goto(site.url);
  await typeReceipt(page, site.receipt);
  await guide.stop("own-report", "You have not said who you are");
  await guide.dialog("pages/whistleblower/OwnIdentity.tsx", "Say who I am", "give-identity", "cannot be taken back");
  await readersChanged(guide);
}

/** Has the page find one more recipient as it sends a comment. The site itself stays as it is. */
async function readersChanged(guide) {
  const { page } = guide;
  await page.route("**/comments", (route) =>
    route.fulfill({
      status: 409,
      contentType: "application/problem+json",
      json: { status: 409, code: "wrong_readers" },
    }),
  );
  await page.route("**/api/v1/reports/*", async (route) => {
    const json = await (await route.fetch()).json();
    json.recipients.push({ ...json.recipients[0], id: "added", name: "External auditor" });
    await route.fulfill({ json });
  });
  await page.getByLabel("Write a comment").fill("One more thing.");
  await guide.dialog("pages/shared/report/useReport.tsx", "Send", "readers-changed", "New: External auditor");
  await page.getByLabel("Write a comment").fill("");
  await page.unrouteAll({ behavior: "wait" });
}

async function recipient(guide, site) {
  const { page } = guide;
  await page.goto(`${site.url}staff`);
  await guide.stop("sign-in", "Forgot your password?");
  await typeCredentials(page, "editor", site.password);
  await guide.stop("inbox", "Safety inspections");
  await guide.dialog("pages/shared/staff/CSVDialog.tsx", "Export CSV", "export-csv", "What will you open it with?");
  await page.getByRole("searchbox").fill("no such word");
  await guide.stop("inbox-no-match", "No report matches");
  await page.getByRole("searchbox").fill("");
  await press(page, /Safety inspections/);
  await guide.visit("Show history", "report", "Hide history");
  await guide.dialog("pages/shared/report/PreviewDialog.tsx", "Preview: valve-readings.txt", "preview", "valve 1");
  await guide.dialog("pages/shared/report/Files.tsx", "Download: valve-readings.txt", "download", "can hold malware");
  await guide.dialog("pages/desk/ShareDialog.tsx", "Hand over", "hand-over", "Legal counsel");
  await guide.dialog("pages/desk/ReadersCard.tsx", "Revoke access: Legal counsel", "revoke", "Their keys");
  await guide.dialog("pages/desk/DetailsCard.tsx", /^Extend/, "postpone", "Their receipt works until");
  await guide.dialog("pages/desk/DetailsCard.tsx", "Delete report", "delete-report", "Delete for everyone");
  await guide.dialog("pages/desk/export/ExportDialog.tsx", "Export", "export", "unencrypted");
  await press(page, "Export");
  await see(page.getByRole("dialog"), "unencrypted");
  const archive = await saved(page, () => press(page, "Save export"));

  await press(page, "Back to inbox");
  await press(page, /Overtime is deleted/);
  await guide.visit("Preview: file-1.jpg", "preview-picture", /^Close$/);
  await confirm(page, "Close");
  await guide.dialog("pages/desk/IdentityCard.tsx", "Ask to see the identity", "ask-identity", "Why do you need it?");
  await press(page, "Ask to see the identity");
  await page.getByLabel("Why do you need it?").fill("We need to meet them to go through the original sheets.");
  await confirm(page, "Send request");
  await guide.stop("identity", "Your request is waiting");
  await press(page, "Back to inbox");
  await guide.visit("Enter a report", "enter", "Type in a report");
  await guide.visit(/^General/, "enter-form", "They want to say who they are");
  await guide.visit("Statistics", "statistics", "By channel");

  await guide.switchTo("custodian", site.password);
  await guide.stop("requests", "original sheets");
  await guide.dialog("pages/desk/IdentityRequests.tsx", "Approve", "approve", "Release the key");

  // The archive is not compressed, so the page lies in it as it is.
  const [printable] = archive.bytes.toString().match(/<!doctype html>.*<\/html>/s);
  await page.route("**/printable.html", (route) => route.fulfill({ contentType: "text/html", body: printable }));
  await page.goto(`${site.url}printable.html`);
  await guide.stop("printable", "Safety inspections");
}

/** Gives the site a second channel, a third that is closed, a privacy notice and a colour. */
async function furnish(site) {
  const admin = await new Caller(site).signIn("admin", site.password);
  const [{ recipient_ids }] = (await admin.call("GET /admin/channels")).channels;
  const { id } = await admin.call("POST /admin/questionnaires", EVERY_TYPE);
  const channel = { access_days: 30, recipient_ids, questionnaire_id: id };
  const description = { en: "Bribes, fraud and false accounts." };
  await admin.call("POST /admin/channels", { ...channel, name: { en: "Money (all kinds)" }, description });
  await admin.call("POST /admin/channels", { ...channel, name: { en: "Safety" }, recipient_ids: [] });
  await admin.call("PUT /admin/site", {
    name: "The Daily Record",
    accent: "#7a2e8e",
    headline: { en: "Seen something wrong?" },
    intro: { en: "We read **every** report." },
    privacy: { en: "# What we keep\nYour report, encrypted.\n\n- No name\n- No [address](https://example.org/)" },
  });
}

async function furnished(guide, site) {
  const { page } = guide;
  await furnish(site);
  await page.goto(site.url);
  await guide.stop("home-channels", "Closed for now");
  await guide.dialog("pages/shared/Shell.tsx", "Privacy notice", "privacy", "What we keep");
  await press(page, /^Money/);
  await guide.visit("Next", "every-question", "Please answer this.");
}

/** What whistleblowers, recipients and custodians see, on the demo site. */
export async function tourReporting(guide) {
  const demo = await launch(
    ["demo", "--port", "0"],
    /Whistleblowers: (\S+)\n +Receipt ([\d ]{19})[\s\S]*Password (\S+)\n/,
  );
  const [, direct, receipt, password] = demo.match;
  try {
    for (const leg of [outOfOrder, whistleblower, recipient, furnished]) {
      await leg(guide, { direct, url: `${direct}/`, receipt, password });
    }
  } finally {
    await demo.stop();
  }
}
