import { Caller } from "./support/api";
import { button, confirm, expect, press, see, signIn, test } from "./support/fixtures";
import { returnWith } from "./support/steps/conversation";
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
  const request = (reason) => page.locator(".card").filter({ hasText: reason });
  await press(request("To arrange a meeting"), "Approve");
  await confirm(page, "Release the key");
  await press(request("Out of curiosity"), "Deny");
  await confirm(page, "Deny request");

  await openReport(page, site, "counsel", "Signed later");
  await see(page, "Keeper denied your request");
  await expect(button(page, "Show identity")).toHaveCount(0);
  await openReport(page, site, "editor", "Signed later");
  await press(page, "Show identity");
  await see(page, "The night shift's welder");
  await returnWith(page, site, receipt);
  await expect(page.getByText(/^Given to/)).toHaveText([/Given to Editor/]);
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
