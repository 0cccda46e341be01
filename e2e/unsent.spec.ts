// Unsent work stays in its author's reach, and under their control, wherever they go meanwhile.

import { signList } from "./support/account";
import { Caller } from "./support/api";
import { button, confirm, expect, press, see, signIn, test, textFile } from "./support/fixtures";
import { changeChannel } from "./support/steps/channels";
import { compose, pressSend, showTab, write } from "./support/steps/conversation";
import { attachFiles, beginReport, sendReport, trySending } from "./support/steps/form";
import { openReport } from "./support/steps/inbox";

test("a reply that is on its way behind another page can be cancelled, and is not sent by Discard", async ({
  page,
  site,
  staff: _,
}) => {
  await new Caller(site).submit({ summary: "Slow reply" });
  await openReport(page, site, "editor", "Slow reply");
  const composer = page.locator(".composer");
  async function sendAndLeave(text) {
    const release = site.hold(/^POST \/uploads/);
    await compose(page, text);
    await attachFiles(page, textFile("slow.txt", "slow"));
    await pressSend(page);
    await expect(button(composer, "Cancel")).toBeVisible();
    await press(page, "Statistics");
    return release;
  }
  async function comeBack() {
    await page.goBack();
    await showTab(page, "Conversation");
  }

  const releaseFirst = await sendAndLeave("Discarded");
  await press(page, "1 draft");
  await confirm(page, /^Discard: No\. 1/);
  releaseFirst();
  await comeBack();
  await write(page, "Meant");
  await expect(page.locator(".thread > li")).toHaveText([/Meant/]);

  const releaseSecond = await sendAndLeave("Cancelled");
  await comeBack();
  await press(composer, "Cancel");
  await press(composer, "Cancel: slow.txt");
  releaseSecond();
  await expect(page.getByLabel("Write a comment")).toHaveValue("Cancelled");

  const releaseThird = await sendAndLeave("Waited for");
  await comeBack();
  await expect(button(composer, "Cancel")).toBeVisible();
  releaseThird();
  await expect(page.locator(".thread > li")).toHaveText([/Meant/, /slow\.txt/, /Waited for/]);
});

test("a held report can be opened and sent after the site's list of keys has changed", async ({
  page,
  context,
  site,
  staff: { admin, editor },
}) => {
  async function leaveAndContinue() {
    await press(page, "Back");
    await press(page, "Continue");
    await expect(page.getByLabel("What is this about?")).toHaveValue("Long in the writing");
  }
  const office = await context.newPage();
  await signIn(office, site, "admin");
  await beginReport(page, { url: await signList(office, "Make the site key") }, "Long in the writing");

  // While no key can be checked, the text is still there to be copied.
  site.sql("UPDATE signed_lists SET document = document || ' '");
  await page.locator(".language select").selectOption("en");
  await expect(page.locator(".language select")).toHaveAttribute("aria-busy", "false");
  await leaveAndContinue();
  await see(page, "is not signed by the organisation");
  site.sql("UPDATE signed_lists SET document = rtrim(document, ' ')");

  await changeChannel(admin, { recipient_ids: [editor.id] });
  await signList(office);
  await page.locator(".language select").selectOption("en");
  await see(page, "No longer available: Counsel");
  await leaveAndContinue();
  await sendReport(page);
  expect((await editor.call("GET /reports")).reports).toHaveLength(1);
});

test("an entered report that may have arrived is listed as such", async ({ page, site, staff: _ }) => {
  await signIn(page, site, "editor");
  await press(page, "Enter a report");
  await press(page, "General");
  await page.getByLabel("What is this about?").fill("A call");
  await page.getByLabel("What happened?").fill("What was said");
  site.meddle = ({ route }, forward) => (route === "POST /entered-reports" ? { status: 500, body: "" } : forward());
  await trySending(page);
  await see(page, "We cannot tell yet");
  await press(page, "Statistics");
  await press(page, "1 draft");
  await see(page.getByRole("dialog"), "A report that may have arrived, with its only receipt");
});
