import { Caller, PASSWORD } from "./support/api";
import { button, choosePassword, confirm, expect, press, see, signIn, test, textFile } from "./support/fixtures";
import { DEFAULT_PASSWORD } from "./support/site";
import { download, returnWith, sendFiles, showTab, write } from "./support/steps/conversation";
import { sendReport } from "./support/steps/form";
import { exportCSV, openReport, row, showView } from "./support/steps/inbox";

const choose = (page, label, option) => page.getByLabel(label, { exact: true }).selectOption({ label: option });

test("statuses, labels and notes stay inside, and a file reaches the whistleblower", async ({
  page,
  site,
  staff: _,
}) => {
  const { receipt } = await new Caller(site).submit({ summary: "A case" });
  await signIn(page, site, "admin");
  await press(page, "Site");
  await press(page, "Add status");
  await page.getByLabel("Status 1", { exact: true }).fill("With auditors");
  await press(page, "Save statuses");
  await see(page, "Saved.");

  await openReport(page, site, "editor", "A case");
  await expect(page.getByLabel("Status")).toHaveValue("open");
  await choose(page, "Status", "With auditors");
  for (const label of ["urgent", "mistake"]) {
    await page.getByLabel("Labels").fill(label);
    await press(page, "Add label");
    await expect(button(page, `Remove: ${label}`)).toBeVisible();
  }
  await press(page, "Remove: mistake");
  await sendFiles(page, textFile("form.txt", "Please fill in"));
  await expect(button(page, "Download: form.txt")).toBeVisible();
  await write(page, "Between us", "Write a note");

  await signIn(page, site, "counsel");
  await expect(row(page, "A case")).toContainText("With auditors");
  await expect(row(page, "urgent")).not.toContainText("mistake");
  await press(page, /A case/);
  await showTab(page, "Conversation");
  await see(page, "Between us");
  await showTab(page, "History");
  await see(page, "Set the status to With auditors");

  await returnWith(page, site, receipt);
  await see(page, "Being looked into");
  expect(String(await download(page, "form.txt"))).toBe("Please fill in");
  expect(await page.content()).not.toMatch(/Between us|urgent|auditors|Notes/);
});

test("over a slow link, a change made while another is on its way is kept", async ({ page, site, staff }) => {
  const theirs = "1".repeat(32);
  await staff.admin.call("PUT /admin/statuses", { statuses: [{ id: theirs, name: { en: "With auditors" } }] });
  await new Caller(site).submit({ summary: "A case" });
  await new Caller(site).signIn("editor");
  await openReport(page, site, "editor", "A case");
  for (const label of ["first", "second"]) {
    await page.getByLabel("Labels").fill(label);
    await press(page, "Add label");
    await expect(button(page, `Remove: ${label}`)).toBeVisible();
  }
  let release = site.hold(/^(PUT|DELETE)/);
  const status = page.getByLabel("Status", { exact: true });
  for (const id of ["new", theirs]) await status.selectOption(id);
  for (const label of ["first", "second"]) await press(page, `Remove: ${label}`);
  await expect(status).toHaveValue(theirs);
  release();
  await expect.poll(() => site.sql("SELECT status FROM reports")).toBe(theirs);
  await expect(button(page, /^Remove: /)).toHaveCount(0);

  await press(page, "Account");
  await expect(button(page, "End")).toHaveCount(2);
  release = site.hold(/^DELETE/);
  for (const end of await button(page, "End").all()) await end.click();
  release();
  await expect(button(page, "End")).toHaveCount(0);
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("after a reset, a colleague passes on all the reports with their files", async ({ page, site, staff }) => {
  const whistleblower = await new Caller(site).submit(
    { summary: "With a file" },
    { files: [textFile("a.txt", "the content")] },
  );
  await whistleblower.comment(whistleblower.reportID, { damaged: true });
  await new Caller(site).submit({ summary: "Another" });
  await staff.admin.call(`POST /admin/users/${staff.editor.id}/reset`);
  await signIn(page, site, "editor", DEFAULT_PASSWORD);
  await choosePassword(page, PASSWORD);
  await see(page, "No reports yet");

  await openReport(page, site, "counsel", "With a file");
  await see(page, "Only you can read this report");
  await write(page, "An earlier comment");
  await write(page, "Counsel's own", "Write a private message");
  await press(page, "Back to inbox");
  await page.getByLabel("Select all 2").check();
  await press(page, "Give access");
  await page.getByLabel("Editor").check();
  await confirm(page, "Give access");
  await expect(row(page, "Editor")).toHaveCount(2);
  await expect(row(page, "Only you")).toHaveCount(0);

  await openReport(page, site, "editor", "With a file");
  await showTab(page, "Conversation");
  await see(page, "An earlier comment");
  await expect(page.getByText("Counsel's own")).toHaveCount(0);
  expect(String(await download(page, "a.txt"))).toBe("the content");

  await press(page, "Back to inbox");
  await page.getByLabel("Select all 2").check();
  await press(page, "Revoke access");
  await page.getByLabel("Counsel").check();
  await confirm(page, "Revoke access");
  expect((await staff.counsel.call("GET /reports")).reports).toEqual([]);
  await returnWith(page, site, whistleblower.receipt);
  await expect(page.locator(".facts")).toContainText(/Who can read itEditor$/);
  await see(page, "Counsel's own");
});

test("a report is handed over, and a reader is removed", async ({ page, site, staff }) => {
  const auditor = await staff.admin.addUser("Auditor", "recipient", { channel_ids: [] });
  const { reportID } = await new Caller(site).submit({ summary: "Not my field" });
  await openReport(page, site, "editor", "Not my field");
  await press(page, "Revoke access: Counsel");
  await confirm(page, "Revoke access");
  await press(page, "Hand over");
  await page.getByLabel("Auditor").check();
  await confirm(page, "Hand over");
  await see(page, "No reports yet");
  const report = await auditor.call(`GET /reports/${reportID}`);
  expect([report.recipient_ids, await auditor.open(report.enc_answers)]).toEqual([
    [auditor.id],
    { summary: "Not my field" },
  ]);
});

test("deadlines and expiry are shown beforehand, and an unread report is not deleted", async ({
  page,
  site,
  staff: _,
}) => {
  const { receipt } = await new Caller(site).submit({ summary: "Waiting" });
  await signIn(page, site, "admin");
  await press(page, "Channels");
  await see(page, "access is shorter than the feedback deadline");
  await press(page, "Edit: General");
  await page.getByLabel("Whistleblower's access, in days").fill("100");
  await confirm(page, "Save");
  await expect(page.getByText("access is shorter")).toHaveCount(0);

  await signIn(page, site, "editor");
  await expect(row(page, "Waiting")).toContainText("7 days left");
  site.sql(
    "UPDATE reports SET acknowledge_due_at = unixepoch() - 60, feedback_due_at = unixepoch() - 60, expires_at = unixepoch() - 60",
  );
  await site.restart();
  await press(page, "Refresh");
  await showView(page, "Overdue");
  await expect(row(page, "Waiting")).toContainText(/late/i);
  await expect(row(page, "Waiting")).toContainText("kept while unread");
  await press(page, /Waiting/);
  await see(page, "Acknowledgement overdue");
  await see(page, "This report will be deleted on");
  await press(page, "Acknowledge");
  await confirm(page, "Acknowledge");
  await see(page, /Feedback by/);
  await press(page, "Mark feedback as given");
  await confirm(page, "Mark feedback as given");
  await see(page, "Feedback given");
  for (const [opener, label] of [
    ["Postpone deletion", "Keep the report until"],
    ["Extend the whistleblower's access", "Their receipt works until"],
  ]) {
    await press(page, opener);
    await page.getByLabel(label).fill("2090-06-01");
    await confirm(page, "Save");
  }
  await expect(page.getByText("1 Jun 2090")).toHaveCount(2);
  await returnWith(page, site, receipt);
  await see(page, "Your receipt works until 1 Jun 2090");
  await see(page, "Acknowledged");
});

test("a recipient enters a report and hands over its receipt, and the admin sees the log and the numbers", async ({
  page,
  site,
  staff: _,
}) => {
  await signIn(page, site, "editor");
  await press(page, "Enter a report");
  await press(page, "General");
  await page.getByLabel("What is this about?").fill("Told by phone");
  await page.getByLabel("What happened?").fill("As dictated");
  const receipt = await sendReport(page);
  await page.getByLabel("I have handed over the receipt").check();
  await press(page, "Finish");
  await press(page, /Told by phone/);
  await expect(page.locator("aside")).toContainText("Entered byEditor");
  await write(page, "Thank you for calling");
  await choose(page, "Status", "Closed");
  await confirm(page, "Close report");
  await expect(page.locator(".report-deadline")).toHaveCount(0);
  await returnWith(page, site, receipt);
  await see(page, "As dictated");

  await signIn(page, site, "admin");
  await press(page, "Audit log");
  await expect(page.getByRole("row").filter({ hasText: "Entered the report" })).toContainText("Editor (editor)");
  const log = (await exportCSV(page)).toString("utf16le");
  expect(log).toContain('"Editor (editor)"\t"status_changed"\t"1"\t"Set the status to Closed"');
  expect(log).not.toMatch(/phone|dictated|calling/);
  await press(page, "Statistics");
  for (const row of ["General 1", "Closed 1", "New 0", "Up to 1 day 1", "Up to 7 days 1"])
    await expect(page.getByRole("row", { name: row })).toBeVisible();
  await expect(page.locator(".upright tr").last()).toContainText(/1$/);
});
