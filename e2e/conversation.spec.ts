import { Caller, newID } from "./support/api";
import { button, confirm, expect, press, see, test, textFile, typeCredentials } from "./support/fixtures";
import { HostileCaller } from "./support/hostile";
import { compose, pollNow, pressSend, returnWith, showTab, write } from "./support/steps/conversation";
import { attachFiles, typeReceipt } from "./support/steps/form";
import { openReport } from "./support/steps/inbox";

const count = (site, kind) => Number(site.sql("SELECT count(*) FROM items WHERE kind = ?", kind));
const requested = (site, pattern) => site.requests.filter(({ route }) => pattern.test(route)).length;

/** Sends a recipient's private message or note. */
async function add(author, reportID, kind, body, readers) {
  const id = newID();
  const keys = [author, ...readers].map(({ key }) => key.toPublic().armor());
  const enc_body = await author.seal({ kind, report_id: reportID, id }, body, keys);
  await author.call(`POST /reports/${reportID}/${kind}s`, { id, enc_body });
}

/** Lets requests that match reach the server, and loses the replies and the polls that would tell of them. */
function loseReplies(site, pattern) {
  site.meddle = async ({ route }, forward) => {
    const reply = await forward();
    return pattern.test(route) || route.endsWith("/version") ? undefined : reply;
  };
}

test("their report opens on what is new, and later replies appear without keeping it open", async ({
  page,
  site,
  staff,
}) => {
  const whistleblower = await new Caller(site).submit({ summary: "News" }, { files: [textFile("a.txt", "a")] });
  const { reportID, receipt } = whistleblower;
  await page.clock.install();
  await returnWith(page, site, receipt);
  await see(page, "has not been read yet");
  await expect(page.locator(".timeline [aria-current]")).toContainText("Sent");
  await press(page, "Sign out");

  await staff.counsel.comment(reportID, "For all");
  await add(staff.editor, reportID, "message", "For you alone", [whistleblower]);
  await typeReceipt(page, receipt);
  await expect(page.locator(".news li")).toHaveText(["2 new replies", "Private message from Editor"]);
  await expect(page.locator(".timeline [aria-current]")).toContainText("Being looked into");
  await expect(page.locator(".thread > li")).toHaveText([
    /^You.*A file that only the recipients can openVisible to all/,
    /^Counsel.*NewFor allVisible to all/,
    /^Editor.*NewFor you alonePrivate: only you and Editor/,
  ]);
  await press(page, "Private message from Editor");
  await expect(page.locator(".thread > li").last()).toBeFocused();
  await press(page, "Reply privately");
  await expect(page.getByLabel("Write a private message")).toBeFocused();
  await see(page, "Only you and Editor can read this");
  await expect.poll(() => site.sql("SELECT read_sequence FROM receipts")).toBe("4");

  const whole = /^GET \/reports\/\w+$/;
  const [fetched, polled] = [requested(site, whole), requested(site, /version$/)];
  await add(staff.editor, reportID, "note", "Not for them", [staff.counsel]);
  await expect.poll(() => pollNow(page).then(() => requested(site, /version$/))).toBeGreaterThan(polled + 1);
  expect(requested(site, whole)).toBe(fetched);

  await staff.counsel.comment(reportID, "While they were away");
  await page.clock.fastForward("00:20");
  await see(page, "3 new replies");
  await page.clock.fastForward("14:50");
  await see(page, "after 15 minutes without activity");
  await typeReceipt(page, receipt);
  await expect(page.locator(".news li")).toHaveText(["1 new reply"]);
  await expect(page.locator(".thread > .new")).toContainText(["While they were away"]);
});

test("a text stays with its audience, and a poll does not widen that in silence", async ({ page, site, staff }) => {
  const whistleblower = await new Caller(site).submit({ summary: "Audiences" });
  await openReport(page, site, "editor", "Audiences");
  await compose(page, "They may be lying", "Write a note");
  await expect(page.locator(".composer.inside [type=submit]")).toHaveText("Save internal note");
  await press(page, "Everyone");
  await expect(page.getByLabel("Write a comment")).toHaveValue("");
  await see(page, "something unsent under: Internal note");
  await page.getByLabel("Write a comment").fill("Thank you");
  await press(page, "Send to the whistleblower");
  await expect(page.locator(".thread > li")).toHaveText([/Thank youVisible to the whistleblower/]);
  await press(page, "Internal note");
  await press(page, "Save internal note");
  await expect(page.locator(".thread > .inside")).toHaveText([/They may be lyingInternal note/]);
  expect(await whistleblower.comments(whistleblower.reportID)).toEqual(["Thank you"]);

  await returnWith(page, site, whistleblower.receipt);
  await page.getByLabel("Write a comment").fill("Not for the boss");
  await press(page, "Only Counsel");
  await page.getByLabel("Write a private message").fill("Only for Counsel");
  const boss = await staff.admin.addUser("Boss", "recipient", { channel_ids: [] });
  site.sql(
    "INSERT INTO report_recipients (site_id, report_id, user_id, report_number) SELECT 1, id, ?, number FROM reports",
    boss.id,
  );
  await staff.editor.call(`DELETE /reports/${whistleblower.reportID}/recipients/${staff.counsel.id}`);
  await pollNow(page);
  await see(page, "This person can no longer read your report");
  await expect(page.getByLabel("Write a private message")).toHaveValue("Only for Counsel");
  await expect(button(page, "Send")).toHaveCount(0);

  await press(page, "All recipients");
  await see(page, "New readers since you began to write: Boss");
  await press(page, "Send");
  await see(page.getByRole("dialog"), "New: Boss");
  await confirm(page, "Cancel");
  expect(count(site, "comment")).toBe(1);
  await press(page, "Send");
  await confirm(page, "Send to them");
  await expect(page.locator(".thread")).toContainText("Not for the boss");

  await press(page.locator(".destinations"), "Only a former recipient");
  await press(page, "Discard");
  await confirm(page, "Cancel");
  await expect(page.getByLabel("Write a private message")).toHaveValue("Only for Counsel");
  await press(page, "Discard");
  await confirm(page, "Discard");
  await expect(page.getByLabel("Write a private message")).toHaveCount(0);
});

test("a comment whose reply was lost is stored once, whatever comes before the next try", async ({
  page,
  site,
  staff: _,
}) => {
  await new Caller(site).submit({ summary: "Lost reply" });
  await page.clock.install();
  await openReport(page, site, "editor", "Lost reply");
  async function sendInVain(text) {
    const before = count(site, "comment");
    loseReplies(site, /comments$/);
    await compose(page, text);
    await pressSend(page);
    await expect.poll(() => count(site, "comment")).toBe(before + 1);
    await press(page.locator(".composer"), "Cancel");
    await see(page, "cannot tell whether");
    loseReplies(site, /nothing/);
  }

  await sendInVain("First");
  await press(page, "Internal note");
  await showTab(page, "Files");
  await showTab(page, "Conversation");
  await expect(page.getByLabel("Write a comment")).toHaveValue("First");
  await pressSend(page);
  await expect(page.locator(".thread > li")).toHaveText([/First/]);

  // The report is fetched anew after another page or the lock, and shows that the comment did arrive.
  await sendInVain("Second");
  await page.goBack();
  await page.goForward();
  await showTab(page, "Conversation");
  await expect(page.locator(".thread > li")).toHaveText([/First/, /Second/]);
  await expect(page.getByLabel("Write a comment")).toHaveValue("");

  await sendInVain("Third");
  await page.clock.fastForward("15:10");
  await typeCredentials(page, "editor");
  await showTab(page, "Conversation");
  await expect(page.locator(".thread > li")).toHaveText([/First/, /Second/, /Third/]);
  await expect(page.getByLabel("Write a comment")).toHaveValue("");
  expect(count(site, "comment")).toBe(3);
});

test("attached files survive another page and the lock, and signing out asks first", async ({ page, site, staff }) => {
  const { receipt, reportID } = await new Caller(site).submit({ summary: "Unsent files" });
  await page.clock.install();
  const people = [
    [() => openReport(page, site, "editor", "Unsent files"), () => typeCredentials(page, "editor")],
    [() => returnWith(page, site, receipt), () => typeReceipt(page, receipt)],
  ];
  for (const [index, [arrive, unlock]] of people.entries()) {
    await arrive();
    await compose(page, "");
    await attachFiles(page, textFile("proof.txt", "proof"));
    await press(page, "Sign out");
    await see(page, "Sign out without sending?");
    await confirm(page, "Cancel");
    if (index === 0) {
      await page.goBack();
      await page.goForward();
    }
    await page.clock.fastForward("15:10");
    await see(page, "after 15 minutes without activity");
    expect(await page.content()).not.toContain("proof.txt");
    await unlock();
    await showTab(page, "Conversation");
    await see(page.locator(".composer"), "proof.txt");
    await write(page, `With file ${index}`);
    await expect(page.locator(".thread .file")).toHaveCount(index + 1);
  }
  expect((await staff.counsel.call(`GET /reports/${reportID}`)).files).toHaveLength(2);
  await press(page, "Sign out");
  await expect(page.getByRole("heading", { name: "Your report", exact: true })).toHaveCount(0);
});

test("a cancelled identity is never sent, and the page does not claim what it cannot know", async ({
  page,
  context,
  site,
  staff: _,
}) => {
  const { receipt } = await new Caller(site).submit({ summary: "Second thoughts" });
  await page.clock.install();
  await returnWith(page, site, receipt);
  async function sendAndCancel(isUnderWay) {
    await press(page, "Say who I am");
    await page.getByLabel("Name", { exact: true }).fill("Ada");
    await press(page, "Send my identity");
    await isUnderWay();
    await press(page, "Cancel");
  }

  await context.setOffline(true);
  await sendAndCancel(() => see(page, "Connection lost"));
  await confirm(page, "Close");
  await see(page, "cannot tell yet whether your identity arrived");
  await expect(page.getByText("You have not said who you are")).toHaveCount(0);
  await context.setOffline(false);
  await page.clock.runFor("01:00");
  await expect.poll(() => pollNow(page).then(() => requested(site, /version$/))).toBeGreaterThan(1);
  expect(requested(site, /identity$/)).toBe(0);
  await see(page, "had not arrived when this page last checked");

  loseReplies(site, /identity$/);
  await sendAndCancel(() => expect.poll(() => count(site, "identity")).toBe(1));
  await expect(page.locator(".own-identity")).toContainText(/Ada.*Given to Counsel/);
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await expect(page.locator(".news")).toHaveCount(0);
});

test("a custodian's approval is news, once", async ({ page, site, staff }) => {
  const { receipt } = await new Caller(site).submit({ summary: "Released" });
  const [{ id }] = (await staff.admin.call("GET /site")).channels;
  await staff.admin.addUser("Keeper", "custodian", { channel_ids: [id] });
  await returnWith(page, site, receipt);
  await press(page, "Say who I am");
  await page.getByLabel("Name", { exact: true }).fill(" ");
  await press(page, "Send my identity");
  await expect(page.getByLabel("Name", { exact: true })).toHaveAttribute("aria-invalid", "true");
  await page.getByLabel("Name", { exact: true }).fill("Ada");
  await confirm(page, "Send my identity");
  await see(page, "No recipient has been given it");
  await press(page, "Sign out");
  site.sql("INSERT INTO identity_disclosures SELECT 1, id, ?, 'Editor', unixepoch() FROM reports", staff.editor.id);

  await typeReceipt(page, receipt);
  await press(page, "Your identity has been given to Editor");
  await expect(page.locator(".own-identity")).toBeFocused();
  await expect.poll(() => site.sql("SELECT read_disclosures FROM receipts")).toBe("1");
  await press(page, "Sign out");
  await typeReceipt(page, receipt);
  await see(page, "Given to Editor");
  await expect(page.locator(".news")).toHaveCount(0);
});

test("a private message that was never read can be sent again, to someone who is chosen", async ({
  page,
  site,
  staff,
}) => {
  const whistleblower = await new HostileCaller(site).submit({ summary: "Undelivered" });
  await whistleblower.message(staff.counsel, "Ask the night shift");
  await staff.admin.call(`POST /admin/users/${staff.counsel.id}/reset`);
  await returnWith(page, site, whistleblower.receipt);
  await press(page, "A private message of yours was not delivered");
  await expect(page.locator(".thread > li")).toHaveText([/Ask the night shift.*Not delivered/]);
  await press(page, "Send it again");
  await expect(button(page.getByRole("dialog"), "Send")).toBeDisabled();
  await page.getByRole("radio", { name: "Only Editor" }).check();
  await confirm(page, "Send");
  await expect(page.locator(".thread > li")).toHaveText([/Not delivered/, /Private: only you and Editor$/]);
  await expect(page.locator(".news")).toHaveCount(0);
  const { messages } = await staff.editor.call(`GET /reports/${whistleblower.reportID}`);
  expect(await staff.editor.open(messages[0].enc_body)).toBe("Ask the night shift");
});
