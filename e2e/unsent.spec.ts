// Unsent work stays in its author's reach, and under their control, wherever they go meanwhile.

import { signList } from "./support/account";
import { Caller } from "./support/api";
import { button, confirm, expect, press, see, signIn, test, textFile } from "./support/fixtures";
import { changeChannel } from "./support/steps/channels";
import { compose, pressSend, returnWith, showTab, write } from "./support/steps/conversation";
import { attachFiles, beginReport, endForm, sendReport, trySending } from "./support/steps/form";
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
  await see(page, "Who may read this report?");
  await page.getByLabel("What is this about?").fill("A call");
  await page.getByLabel("What happened?").fill("What was said");
  site.meddle = ({ route }, forward) => (route === "POST /entered-reports" ? { status: 500, body: "" } : forward());
  await trySending(page);
  await see(page, "We cannot tell yet");
  await press(page, "Statistics");
  await press(page, "1 draft");
  await see(page.getByRole("dialog"), "A report that may have arrived, with its only receipt");
});

test("a name that has lost its guard is sent only after the page has said so", async ({
  page,
  site,
  staff: { admin },
}) => {
  const keeper = await admin.addUser("Keeper", "custodian");
  const guardBy = (...custodians) =>
    changeChannel(admin, { ask_identity: true, custodian_ids: custodians.map(({ id }) => id) });
  const identities = () => site.sql("SELECT count(*) FROM items WHERE kind = 'identity'");
  await guardBy(keeper);
  await beginReport(page, site, "Signed");
  await page.getByLabel("I want to say who I am").check();
  await page.getByLabel("Name", { exact: true }).fill("Ada");
  await endForm(page);
  await see(page, "locked twice");
  await guardBy();
  await press(page, "Send report");
  await see(page, "would no longer be guarded");
  for (const name of ["Editor", "Counsel"]) await page.getByLabel(name).uncheck();
  await expect(page.getByText("will be able to see this at once")).toHaveCount(0);
  await page.getByLabel("Editor").check();

  // Choosing a language fetches the site, which must not change a review that is on show.
  await endForm(page);
  await guardBy(keeper);
  await page.locator(".language select").selectOption("en");
  await see(page, "would now be guarded by Keeper");
  await expect(button(page, "Send report")).toHaveCount(0);

  await page.getByLabel("I want to say who I am").uncheck();
  const receipt = await sendReport(page);
  await page.getByRole("checkbox").check();
  await returnWith(page, site, receipt);
  await press(page, "Say who I am");
  await page.getByLabel("Name", { exact: true }).fill("Ada");
  await guardBy();
  await press(page, "Send my identity");
  await see(page.getByRole("dialog"), "would no longer be guarded");
  expect(identities()).toBe("0");
});

test("a report that may have arrived is said to once, and is not called unsent", async ({ page, site, staff: _ }) => {
  await page.setViewportSize({ width: 360, height: 640 });
  await beginReport(page, site, "Cut off");
  await attachFiles(page, textFile("a.txt", "a"));
  await see(page, "ready to send");
  const [remove, exit] = [
    await button(page, "Remove: a.txt").boundingBox(),
    await button(page, "Quick exit").boundingBox(),
  ];
  expect(remove.x + remove.width).toBeLessThan(exit.x);

  site.hold(/^POST \/reports$/);
  await trySending(page);
  await expect.poll(() => site.requests.some(({ route }) => route === "POST /reports")).toBe(true);
  await press(page, "Cancel");
  await expect(page.locator("main .notice")).toHaveText([/We cannot tell yet/]);
  await page.evaluate(() => history.go(-2));
  await expect(page.getByRole("heading", { name: "A report may have been sent" })).toBeVisible();
});
