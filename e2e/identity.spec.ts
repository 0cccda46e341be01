import { Caller } from "./support/api";
import { button, confirm, expect, press, see, signIn, test } from "./support/fixtures";
import { pollNow, returnWith } from "./support/steps/conversation";
import { lockAndReturn, withholdReply } from "./support/steps/desk";
import { beginReport, sendReport } from "./support/steps/form";
import { openReport } from "./support/steps/inbox";

async function ask(page, site, username, reason) {
  await openReport(page, site, username, "Signed later");
  await press(page, "Ask to see the identity");
  await page.getByLabel("Why do you need it?").fill(reason);
  await confirm(page, "Send request");
}

test("an identity given later is locked twice, and released to one recipient", async ({ page, site, staff }) => {
  const custodian = await staff.admin.addUser("Keeper", "custodian");
  const { receipt, reportID } = await new Caller(site).submit({ summary: "Signed later" });
  await signIn(page, site, "admin");
  await press(page, "Channels");
  await press(page, "Edit: General");
  await page.getByLabel("Keeper").check();
  await confirm(page, "Save");

  await returnWith(page, site, receipt);
  await press(page, "Say who I am");
  await see(page, "only with the approval of Keeper");
  await page.getByLabel("Name", { exact: true }).fill("The night shift's welder");
  await confirm(page, "Send my identity");
  await see(page, "No recipient has been given it");
  await ask(page, site, "editor", "To arrange a meeting");
  await ask(page, site, "counsel", "Out of curiosity");

  // What each side can decrypt alone holds no name.
  const { requests } = await custodian.call("GET /identity-requests");
  const { identity } = await staff.editor.call(`GET /reports/${reportID}`);
  expect(identity.outer).toBeUndefined();
  for (const half of [
    await custodian.open(requests[0].outer.enc_body),
    await staff.editor.open(identity.inner.enc_body),
  ]) {
    expect(half + Buffer.from(half, "base64")).not.toContain("welder");
  }

  await signIn(page, site, "keeper");
  const request = (reason) => page.getByRole("listitem").filter({ hasText: reason });
  await press(request("To arrange a meeting"), "Approve");
  await confirm(page, "Release the key");
  await press(request("Out of curiosity"), "Deny");
  await confirm(page, "Deny request");

  await openReport(page, site, "counsel", "Signed later");
  await see(page, "Keeper denied your request");
  await expect(button(page, "Show identity")).toHaveCount(0);
  expect((await staff.editor.call(`GET /reports/${reportID}`)).unread).toBe(true);
  await openReport(page, site, "editor", "Signed later");
  await see(page.locator(".report-news"), "Keeper approved your request");
  await expect.poll(async () => (await staff.editor.call(`GET /reports/${reportID}`)).unread).toBe(false);
  await press(page, "Show identity");
  await see(page, "The night shift's welder");
  await returnWith(page, site, receipt);
  await expect(page.getByText(/^Given to/)).toHaveText([/Given to Editor/]);
});

test("a reason outlasts the lock, and a request whose asker has left cannot seem approved", async ({
  page,
  context,
  site,
  staff,
}) => {
  const custodian = await staff.admin.addUser("Keeper", "custodian");
  const [{ id, closed_because: _, ...channel }] = (await staff.admin.call("GET /admin/channels")).channels;
  await staff.admin.call(`PUT /admin/channels/${id}`, { ...channel, custodian_ids: [custodian.id] });
  const { receipt, reportID } = await new Caller(site).submit({ summary: "Signed later" });
  await returnWith(page, site, receipt);
  await press(page, "Say who I am");
  await page.getByLabel("Name", { exact: true }).fill("The night shift's welder");
  await confirm(page, "Send my identity");
  const keeper = await context.newPage();
  await signIn(keeper, site, "keeper");
  await see(keeper, "No requests");

  const asker = await context.browser().newPage();
  await asker.clock.install();
  await openReport(asker, site, "editor", "Signed later");
  await press(asker, "Ask to see the identity");
  await asker.getByLabel("Why do you need it?").fill("To arrange a meeting");
  await lockAndReturn(asker, "editor");
  await see(asker, "Your unsent text is kept");
  await press(asker, "Ask to see the identity");
  const stored = withholdReply(site, /^POST .*identity-requests/);
  await press(asker, "Send request");
  await stored;
  await press(asker, "Cancel");
  await see(asker, "Your request is waiting for Keeper");
  await asker.close();
  expect(site.sql("SELECT count(*) FROM identity_requests")).toBe("1");

  await pollNow(keeper);
  await see(keeper, "To arrange a meeting");
  await expect(keeper.getByRole("navigation")).toContainText("1 waiting");
  await press(keeper, "Approve");
  await staff.counsel.call(`DELETE /reports/${reportID}/recipients/${staff.editor.id}`);
  await press(keeper, "Release the key");
  await see(keeper, "No requests");
  await see(keeper.getByRole("dialog"), "Nothing was decided or released");
  await expect(keeper.locator("nav")).not.toContainText("waiting");
});

test("without custodians, an identity given at once goes to the recipients", async ({ page, site, staff: _ }) => {
  await beginReport(page, site, "Signed at once");
  await page.getByLabel("I want to say who I am").check();
  await see(page, "Counsel and Editor will be able to see this at once");
  await page.getByLabel("Name", { exact: true }).fill("The payroll clerk");
  await sendReport(page);
  await openReport(page, site, "counsel", "Signed at once");
  expect(await page.content()).not.toContain("payroll clerk");
  await press(page, "Show identity");
  await see(page, "The payroll clerk");
});
