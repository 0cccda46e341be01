// What a whistleblower sees.

import { draw } from "../../web/src/files/test-pictures";
import { Caller } from "../support/api";
import { INSECURE_HOST } from "../support/browsers";
import { press, textFile } from "../support/fixtures";
import { HostileCaller } from "../support/hostile";
import { pollNow } from "../support/steps/conversation";
import { endForm, shownReceipt, typeReceipt } from "../support/steps/form";
import { EVERY_TYPE } from "./questions";

export async function outOfOrder(guide, site) {
  await guide.page.route("**/api/v1/site*", (route) => route.fulfill({ body: "A hotel's sign-in page" }));
  await guide.page.goto(site.url);
  await guide.stop("unreachable", "Try again");
  await guide.page.unrouteAll();
  await guide.page.goto(`${site.url}no-script.html`);
  await guide.stop("no-script", "This site needs JavaScript");
  await guide.page.goto(site.url.replace("127.0.0.1", INSECURE_HOST));
  await guide.stop("unsupported", "cannot protect your words");
}

export async function sending(guide, site) {
  const { page } = guide;
  await page.clock.install();
  await page.goto(site.url);
  await guide.stop("home", "Start a report");
  await typeReceipt(page, "1234");
  await guide.stop("receipt-error", "A receipt has 16 characters");
  await press(page, "Back");
  await guide.visit("Start a report", "channels", "Conduct at work");
  await press(page, /^General/);
  await page.getByLabel("What is this about?").fill("Overtime is deleted from the time sheets");
  await page.getByLabel("What happened?").fill("The weekend's hours are set back to eight.");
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

  await press(page, "Back");
  await guide.stop("held", "There is an unsent report");
  await guide.dialog("pages/shared/report/StartParts.tsx", "Discard", "discard", "will be thrown away");
  await press(page, "Continue");
  await page.clock.fastForward("16:00");
  await guide.stop("covered", "This page is covered");
  await press(page, "Uncover");

  await endForm(page);
  await guide.stop("review", "Check your report");
  await press(page, "Send report");
  await shownReceipt(page);
  await guide.stop("receipt", "Your report has been sent");
}

export async function returning(guide, site) {
  const { page } = guide;
  await page.goto(site.url);
  await typeReceipt(page, site.receipt);
  await guide.stop("own-report", "You have not said who you are");
  await guide.dialog("pages/whistleblower/OwnIdentity.tsx", "Say who I am", "give-identity", "cannot be taken back");
  await readersChanged(guide);

  const admin = await new Caller(site).signIn("admin", site.password);
  const counsel = await new Caller(site).signIn("counsel", site.password);
  const editor = await new Caller(site).signIn("editor", site.password);
  const whistleblower = await new HostileCaller(site).submit({ summary: "Night shifts" }, { to: [editor, counsel] });
  await whistleblower.message(counsel, "Please ask the night shift.");
  await editor.comment(whistleblower.reportID, "Thank you. Which week was this?");
  await page.goto(site.url);
  await typeReceipt(page, whistleblower.receipt);
  await page
    .locator(".destinations")
    .getByRole("button", { name: /counsel/i })
    .click();
  await page.getByLabel("Write a private message").fill("One more thing.");
  await admin.call(`POST /admin/users/${counsel.id}/reset`);
  await pollNow(page);
  await guide.stop("own-news", "1 new reply");
  await guide.dialog("pages/shared/report/Resend.tsx", "Send it again", "resend", "Who should read it?");
  await guide.dialog("pages/shared/report/Composer.tsx", "Discard", "discard-reply", "will be thrown away");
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

/** Gives the site a channel with every type of question, one that is closed, a privacy notice and a colour. */
async function furnish(site) {
  const admin = await new Caller(site).signIn("admin", site.password);
  const [{ recipient_ids }] = (await admin.call("GET /admin/channels")).channels;
  const { id } = await admin.call("POST /admin/questionnaires", EVERY_TYPE);
  const channel = { access_days: 30, recipient_ids, questionnaire_id: id };
  const description = { en: "Bribes, fraud and false accounts." };
  await admin.call("POST /admin/channels", { ...channel, name: { en: "Payments (all kinds)" }, description });
  await admin.call("POST /admin/channels", { ...channel, name: { en: "Safety" }, recipient_ids: [] });
  await admin.call("PUT /admin/site", {
    name: "The Daily Record",
    accent: "#7a2e8e",
    headline: { en: "Seen something wrong?" },
    intro: { en: "We read **every** report." },
    privacy: { en: "# What we keep\nYour report, encrypted.\n\n- No name\n- No [address](https://example.org/)" },
  });
}

export async function furnished(guide, site) {
  const { page } = guide;
  await furnish(site);
  await page.goto(site.url);
  await page.locator(".advice summary").click();
  await guide.stop("home-furnished", "Seen something wrong?");
  await guide.dialog("pages/shared/Shell.tsx", "Privacy notice", "privacy", "What we keep");
  await guide.visit("Start a report", "channel-closed", "Closed for now");
  await press(page, /^Payments/);
  await guide.visit("Next", "every-question", "Please answer this.");
}
