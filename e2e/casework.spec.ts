import { Caller } from "./support/api";
import { button, confirm, expect, press, see, signIn, test, textFile, typeCredentials } from "./support/fixtures";
import { pollNow, showTab } from "./support/steps/conversation";
import { chooseFromMore, lockAndReturn, messageTo, withholdReply } from "./support/steps/desk";
import { beginReport, sendReport } from "./support/steps/form";
import { openReport } from "./support/steps/inbox";

const tab = (page, name) => page.getByRole("tab", { name, exact: true });
const count = (site, where) => Number(site.sql(`SELECT count(*) FROM ${where}`));

test("a report is read only as far as it was shown, and its link leads to the same tab", async ({
  page,
  context,
  site,
  staff: { editor },
}) => {
  const whistleblower = await new Caller(site).submit({ summary: "A case" }, { files: [textFile("a.txt", "a")] });
  await messageTo(editor, whistleblower, "For you alone");
  const readUpTo = async () => (await editor.call(`GET /reports/${whistleblower.reportID}`)).read_sequence;

  await openReport(page, site, "editor", "A case");
  await see(page, "1 file came with the report");
  await see(page, "1 unread private message");
  await expect(tab(page, "Conversation")).toHaveAccessibleDescription("1 new");
  await expect.poll(readUpTo).toBe(2);
  await press(page, "Read");
  await see(page, "For you alone");
  await expect.poll(readUpTo).toBe(3);

  await whistleblower.comment(whistleblower.reportID, "While you were away");
  await pollNow(page);
  await see(page, "While you were away");
  await see(page, "1 new entry has arrived below");
  await showTab(page, "History");
  await see(page, "Opened the report");
  expect(await readUpTo()).toBe(3);
  await showTab(page, "Conversation");
  await expect.poll(readUpTo).toBe(4);

  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await press(page, "Copy link");
  await see(page, "Link copied");
  const link = await page.evaluate(() => navigator.clipboard.readText());
  const colleague = await context.newPage();
  await colleague.goto(link);
  await typeCredentials(colleague, "counsel");
  await see(colleague, "While you were away");
  await expect(tab(colleague, "Answers")).toHaveAccessibleDescription("1 new");
});

test("a bulk hand-over stops at Escape, says what happened, and goes on with the rest", async ({
  page,
  site,
  staff: { editor },
}) => {
  for (const summary of ["One", "Two", "Three", "Four"]) await new Caller(site).submit({ summary }, { to: [editor] });
  await signIn(page, site, "editor");
  await page.getByLabel("Select all 4").check();
  await press(page, "Hand over");
  await page.getByLabel("Counsel").check();
  const dialog = page.getByRole("dialog");
  const second = withholdReply(site, /^POST .*recipients/, 2);
  await press(dialog, "Hand over");
  await second;
  await page.keyboard.press("Escape");
  await see(dialog, /^1 of 4 was handed over. This page cannot tell about No. [23]\.$/);
  expect(count(site, "events WHERE action = 'handed_over'")).toBe(2);

  await confirm(page, "Go on with the rest");
  await see(page, "Handed over to Counsel");
  expect(count(site, "events WHERE action = 'handed_over'")).toBe(4);
  expect(site.requests.filter(({ route }) => /^POST .*recipients/.test(route))).toHaveLength(5);
});

test("unread private messages are not given up in silence", async ({ page, site, staff: { editor } }) => {
  const kept = await new Caller(site).submit({ summary: "Kept" });
  await new Caller(site).submit({ summary: "Quiet" });
  await messageTo(editor, kept, "The first secret");
  await signIn(page, site, "editor");
  await page.getByLabel("Select all 2").check();
  await press(page, "Hand over");
  const dialog = page.getByRole("dialog");
  await see(dialog, "No. 1 · 1 unread private message");
  await dialog.getByLabel("Counsel").check();
  await press(dialog, "Hand over");
  await see(dialog, "1 of 2 was handed over.");
  await see(dialog, "No. 1: You still have this report");
  await press(dialog, "Read: No. 1");
  await see(page, "The first secret");
  await showTab(page, "Answers");
  await expect.poll(async () => (await editor.call("GET /unread-messages")).reports).toEqual([]);

  await messageTo(editor, kept, "The second secret");
  await chooseFromMore(page, "Leave");
  const consent = dialog.getByLabel("Go ahead without reading them");
  await consent.check();
  await messageTo(editor, kept, "One that arrives meanwhile");
  await press(dialog, "Leave");
  await see(dialog, "No. 1 · 2 unread private messages");
  await expect(consent).not.toBeChecked();
  await consent.check();
  await confirm(page, "Leave");
  await see(page, "You have left the report");
});

test("one press records one thing, and access is not promised past the deletion", async ({ page, site, staff }) => {
  const { reportID } = await new Caller(site).submit({ summary: "A case" });
  await openReport(page, site, "editor", "A case");
  await see(page, "7 days left");
  const dialog = page.getByRole("dialog");
  await button(page, "Acknowledge").dblclick();
  await button(dialog, "Acknowledge").press("Enter");
  await see(page, /Feedback by/);
  await button(page, "Mark feedback as given").press("Enter");
  await page.keyboard.press("Enter");
  await see(dialog, "Has feedback been given?");
  await confirm(page, "Cancel");
  expect(await staff.editor.call(`GET /reports/${reportID}`)).not.toHaveProperty("feedback_at");

  await press(page, "Extend the whistleblower's access");
  await page.getByLabel("Their receipt works until").fill("2090-06-01");
  await see(dialog, "Its deletion moves to 1 Jun 2090 too");
  await confirm(page, "Extend and postpone deletion");
  await expect(page.locator("dd", { hasText: "1 Jun 2090" })).toHaveCount(2);
});

test("a label is stored once, and a disabled colleague is no reader", async ({ page, site, staff }) => {
  await new Caller(site).submit({ summary: "A case" });
  site.sql("UPDATE users SET disabled = 1 WHERE id = ?", staff.counsel.id);
  await page.clock.install();
  await openReport(page, site, "editor", "A case");
  await see(page, "Only you can read this report");
  await press(page, "More");
  await expect(button(page, "Delete report")).toBeVisible();
  await expect(button(page, "Leave")).toHaveCount(0);

  // Neither the reply nor the report comes back, so the page cannot see that the label is there.
  const failure = { status: 500, body: "" };
  site.meddle = async ({ route }, forward) => {
    const reply = await forward();
    return /^\w+ .reports\//.test(route) ? failure : reply;
  };
  await page.getByLabel("Labels").fill("Fraud");
  await press(page, "Add label");
  await see(page, "cannot tell whether");
  site.meddle = (request, forward) => (/^GET .reports\//.test(request.route) ? failure : forward());
  await press(page, "Add label");
  await expect(page.getByLabel("Labels")).toHaveValue("");
  site.meddle = (_request, forward) => forward();
  await page.getByLabel("Labels").fill("fraud");
  await lockAndReturn(page, "editor");
  await press(page, "Add label");
  await see(page, "already has that label");
  await expect(button(page, /^Remove: /)).toHaveText([/Fraud/]);
  expect(count(site, "items WHERE kind = 'label'")).toBe(1);
});

test("an arrow key does not close a report, and someone who was left out is marked", async ({ page, site, staff }) => {
  await beginReport(page, site, "About counsel");
  await page.getByLabel("Counsel").uncheck();
  await sendReport(page);
  page.on("dialog", (question) => question.accept());
  await openReport(page, site, "editor", "About counsel");
  const status = page.getByLabel("Status", { exact: true });
  await expect(status).toHaveValue("open");
  await status.press("ArrowDown");
  await confirm(page, "Cancel");
  await expect(status).toHaveValue("open");
  expect((await staff.editor.call("GET /reports")).reports[0].status).toBe("open");

  await press(page, "Hand over");
  await expect(page.getByRole("radio", { name: /^Counsel.*left them out on purpose/ })).toBeVisible();
});
