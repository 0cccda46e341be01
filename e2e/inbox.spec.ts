import { Caller, newID } from "./support/api";
import { button, confirm, expect, press, see, signIn, stopClock, test, textFile } from "./support/fixtures";
import { sendMany } from "./support/seed";
import { leaks } from "./support/site";
import { exportCSV, row, showView, titles, viewButton } from "./support/steps/inbox";

const choose = (page, label, option) => page.getByLabel(label, { exact: true }).selectOption({ label: option });
const search = (page, query) => page.getByRole("searchbox").fill(query);
const settled = (page) => expect(page.locator(".inbox")).toHaveAttribute("aria-busy", "false");
const poll = (page) => page.evaluate(() => dispatchEvent(new Event("online")));
const stored = (site, condition = "TRUE") => Number(site.sql(`SELECT count(*) FROM inbox_entries WHERE ${condition}`));

async function allowMany(site) {
  site.flags = ["--rate-factor", "1000000"];
  await site.restart();
}

async function addLabel(author, report_id, text) {
  const { recipients } = await author.call(`GET /reports/${report_id}`);
  const id = newID();
  const keys = recipients.map(({ public_key }) => public_key);
  const enc_body = await author.seal({ kind: "label", report_id, id }, text, keys);
  await author.call(`POST /reports/${report_id}/labels`, { id, enc_body });
  return () => author.call(`DELETE /reports/${report_id}/labels/${id}`);
}

/** Records the requests for reports from now on, and the size of their replies. */
function meter(site) {
  const traffic = { routes: [], bytes: 0 };
  site.meddle = async (request, forward) => {
    const isCounted = /^\w+ \/(inbox|reports|statuses|colleagues)/.test(request.route);
    if (isCounted) traffic.routes.push(request.route.replace(/\?.*|\/[0-9a-f]{32}/g, ""));
    const reply = await forward();
    if (isCounted) traffic.bytes += reply.body.length;
    return reply;
  };
  return traffic;
}

test("a search says that nothing matches only after it has looked", async ({ page, site, staff: _ }) => {
  await new Caller(site).submit({ summary: "Alpha", description: "A needle" });
  await page.clock.install();
  await signIn(page, site, "editor");
  await expect(titles(page)).toHaveText(["Alpha"]);
  await stopClock(page);
  const release = site.hold(/^GET .reports\//);
  await search(page, "needle");
  await see(page, "Decrypting reports to search them");
  await expect(page.getByText("No report matches")).toHaveCount(0);
  release();
  await page.clock.resume();
  await expect(titles(page)).toHaveText(["Alpha"]);
});

test("the inbox searches, filters, sorts and exports, and tells the server no word", async ({ page, site, staff }) => {
  const talkative = await new Caller(site).submit({ summary: "Beta" });
  await talkative.comment(talkative.reportID, "Ask in the Königstraße office");
  const alone = await new Caller(site).submit(
    { summary: "Alpha", description: "Señor MÜLLER signed" },
    { to: [staff.editor] },
  );
  const formula = await new Caller(site).submit(
    { summary: '=HYPERLINK("http://x")' },
    { files: [textFile("Ledger.txt", "")] },
  );
  await staff.editor.call(`PUT /reports/${formula.reportID}/status`, { status: "closed" });
  await addLabel(staff.editor, alone.reportID, "Embezzling");
  await addLabel(staff.counsel, talkative.reportID, "embezzling");
  await signIn(page, site, "editor");
  for (const [query, found] of [
    ["senor muller", ["Alpha"]],
    ["KONIGSTRASSE", ["Beta"]],
    ["ledger", [/HYPERLINK/]],
    ["No. 2", ["Alpha"]],
    ['"muller senor"', []],
  ]) {
    await search(page, query);
    await expect(titles(page)).toHaveText(found);
  }
  await see(page, "No report matches");
  await expect.poll(() => stored(site, "enc_text IS NOT NULL")).toBe(3);
  expect(leaks(["muller", "KONIGSTRASSE", "konigstrasse", "mbezzling", "HYPERLINK"], site.exposure())).toEqual([]);
  await press(page, "Clear filters");
  await expect(page.getByLabel("Label").locator("option")).toHaveText(["All", "Embezzling"]);
  await choose(page, "Label", "Embezzling");
  await choose(page, "Sort by", "Title");
  await expect(titles(page)).toHaveText(["Alpha", "Beta"]);
  await choose(page, "Label", "All");
  await showView(page, "Only mine");
  await expect(titles(page)).toHaveText(["Alpha"]);
  await showView(page, "Unread");
  await choose(page, "Status", "New");
  await expect(titles(page)).toHaveText(["Alpha", "Beta"]);
  await choose(page, "Sort by", "Oldest");
  await expect(titles(page)).toHaveText(["Beta", "Alpha"]);
  await choose(page, "Status", "Closed");
  const bytes = await exportCSV(page, "Another program");
  expect(String(bytes).split("\r\n")).toEqual([
    expect.stringContaining('"Report","Title"'),
    expect.stringContaining(`"3","'=HYPERLINK(""http://x"")","General","Closed"`),
    "",
  ]);
});

test("ticks outlast a search, and a disabled colleague is no reader", async ({ page, site, staff }) => {
  for (const summary of ["Alpha", "Beta", "Gamma"]) await new Caller(site).submit({ summary });
  await signIn(page, site, "editor");
  for (const title of ["Alpha", "Gamma"]) {
    await search(page, title);
    await expect(titles(page)).toHaveText([title]);
    await row(page, title).getByRole("checkbox").check();
  }
  await see(page, "2 selected");
  await see(page, "(1 not shown)");
  await press(page, "Revoke access");
  await page.getByLabel("Counsel").check();
  await confirm(page, "Revoke access");
  expect((await staff.counsel.call("GET /reports")).reports.map(({ number }) => number)).toEqual([2]);

  await press(page, "Clear filters");
  await expect(row(page, "Beta")).toContainText("You, Counsel");
  await expect(viewButton(page, "Only mine")).toHaveText("Only mine 2");
  site.sql("UPDATE users SET disabled = 1 WHERE username = 'counsel'");
  await press(page, "Refresh");
  await expect(row(page, "Beta")).toContainText("Only you");
  await expect(viewButton(page, "Only mine")).toHaveText("Only mine 3");
});

test("a channel, status or label that has gone stops filtering, and the page says so", async ({
  page,
  site,
  staff,
}) => {
  const details = { name: { en: "Safety" }, access_days: 30, recipient_ids: [staff.editor.id] };
  await staff.admin.call("POST /admin/channels", details);
  const status = { id: newID(), name: { en: "On hold" } };
  await staff.admin.call("PUT /admin/statuses", { statuses: [status] });
  await new Caller(site).submit({ summary: "Alpha" });
  const { reportID } = await new Caller(site).submit({ summary: "Beta" }, { channelIndex: 1 });
  await staff.editor.call(`PUT /reports/${reportID}/status`, { status: status.id });
  const removeLabel = await addLabel(staff.editor, reportID, "urgent");
  await signIn(page, site, "editor");
  for (const [filter, option, remove, left] of [
    ["Label", "urgent", removeLabel, 2],
    ["Status", "On hold", () => staff.admin.call("PUT /admin/statuses", { statuses: [] }), 2],
    ["Channel", "Safety", () => staff.editor.call(`DELETE /reports/${reportID}`), 1],
  ]) {
    await choose(page, filter, option);
    await expect(titles(page)).toHaveText(["Beta"]);
    await remove();
    await press(page, "Refresh");
    await see(page, new RegExp(`chosen ${filter.toLowerCase()}.*that filter was removed`));
    await expect(titles(page)).toHaveCount(left);
  }
});

test("the inbox works by its keys, and updates without moving the row in use", async ({ page, site, staff: _ }) => {
  for (const summary of ["Alpha", "Beta"]) await new Caller(site).submit({ summary });
  await signIn(page, site, "editor");
  await page.mouse.move(0, 0);
  await expect(titles(page)).toHaveText(["Beta", "Alpha"]);
  await settled(page);
  await new Caller(site).submit({ summary: "Gamma" });
  await poll(page);
  await expect(titles(page)).toHaveText(["Gamma", "Beta", "Alpha"]);
  await expect(page.locator(".waiting")).toContainText("3");

  for (const key of "jjjkx") await page.keyboard.press(key);
  await expect(row(page, "Beta").getByRole("checkbox")).toBeChecked();
  await new Caller(site).submit({ summary: "Delta" });
  await poll(page);
  await expect(button(page, "Show new activity")).toBeVisible();
  await expect(titles(page)).toHaveText(["Gamma", "Beta", "Alpha"]);
  await page.keyboard.press("Enter");
  await expect(page.getByRole("heading", { name: "Beta" })).toBeVisible();
  await expect(page.locator(".waiting")).toContainText("3");
  await page.goBack();
  await expect(titles(page)).toHaveText(["Delta", "Gamma", "Beta", "Alpha"]);
  await expect(button(page, "Beta")).toBeFocused();
  await expect(row(page, "Beta")).not.toContainText("Unread");

  await page.keyboard.press("/");
  await page.keyboard.type("j");
  await expect(page.getByRole("searchbox")).toHaveValue("j");
  await press(page, "Clear filters");
  await page.keyboard.press("?");
  await page.getByLabel("Use these keys").uncheck();
  await confirm(page, "Close");
  await page.keyboard.press("/");
  await expect(page.getByRole("searchbox")).not.toBeFocused();
});

test("a screen, a return and a second search cost what is shown, whatever else there is", async ({
  page,
  site,
  staff: _,
}) => {
  await page.setViewportSize({ width: 1366, height: 768 });
  // The inbox must not poll into the counts.
  await page.addInitScript(() => Object.defineProperty(document, "hidden", { value: true }));
  await allowMany(site);
  const send = (count, from) =>
    sendMany(
      site,
      count,
      (index) => ({ summary: `Case ${from + index}`, description: `ref${from + index}x` }),
      "modern",
    );
  async function firstScreen() {
    site.sql("DELETE FROM inbox_entries");
    const traffic = meter(site);
    await signIn(page, site, "editor");
    await settled(page);
    await expect.poll(() => stored(site)).toBe(25);
    expect(traffic.routes).toEqual(["GET /inbox", "GET /inbox/headings", "GET /inbox", "PUT /inbox/entries"]);
    return traffic.bytes;
  }
  async function openAndReturn(title, expected) {
    const marked = page.waitForResponse(/inbox\/unread/);
    await title.click();
    await marked;
    await expect.poll(() => stored(site, "enc_text IS NOT NULL")).toBeGreaterThan(0);
    const traffic = meter(site);
    const updated = page.waitForResponse(/v1\/inbox/);
    await page.goBack();
    await updated;
    await expect(title).toBeFocused();
    await expect(title.locator("xpath=ancestor::tr")).not.toContainText("Unread");
    expect(traffic.routes).toEqual([expected]);
    expect(traffic.bytes).toBeLessThan(20_000);
  }

  await send(25, 0);
  const few = await firstScreen();
  await expect(titles(page).nth(11)).toBeInViewport({ ratio: 1 });
  await send(35, 25);
  expect(await firstScreen()).toBeLessThan(1.1 * few);

  await press(page, "Next page");
  await see(page, "26–50 of 60");
  await settled(page);
  await expect.poll(() => stored(site)).toBe(50);
  await openAndReturn(titles(page).last(), "GET /inbox");
  await expect(titles(page).last()).toBeInViewport();
  await see(page, "26–50 of 60");
  await page.getByLabel("Select all 60").check();
  await see(page, "60 selected");
  expect(String(await exportCSV(page, "Another program")).match(/"Case \d+"/g)).toHaveLength(60);

  await sendMany(site, 2, () => ({ summary: "Junk", description: `${"x".repeat(1_000_000)} needle` }), "modern");
  expect(await firstScreen()).toBeLessThan(1.1 * few);
  await expect(button(page, "Long report, title not loaded")).toHaveCount(2);
  await search(page, "ref7x");
  await see(page, "2 reports are too long to have been searched in full");
  await expect.poll(() => stored(site, "enc_text IS NOT NULL")).toBe(60);

  await signIn(page, site, "editor");
  await settled(page);
  const traffic = meter(site);
  await search(page, "ref7x");
  await see(page, "2 reports are too long");
  await expect(titles(page)).toHaveText(["Case 7"]);
  expect(traffic.routes).toEqual(["POST /inbox/changes", "GET /inbox/entries"]);
  await openAndReturn(button(page, "Case 7"), "POST /inbox/changes");
  await search(page, "needle");
  await press(page, "Download and search in full");
  await expect(titles(page)).toHaveText(["Junk", "Junk"]);
});

test("entries that are stale, moved or under another key are made again, and paging ends", async ({
  page,
  site,
  staff: _,
}) => {
  const alpha = await new Caller(site).submit({ summary: "Alpha", description: "first" });
  await new Caller(site).submit({ summary: "Beta", description: "second" });
  async function finds(query, title) {
    await signIn(page, site, "editor");
    await search(page, query);
    await settled(page);
    await expect(titles(page)).toHaveText([title]);
  }
  await finds("first", "Alpha");
  await expect.poll(() => stored(site, "enc_text IS NOT NULL")).toBe(2);
  await alpha.comment(alpha.reportID, "later");
  await finds("later", "Alpha");

  // Opening a report mends an entry that was made from a reply with an item left out.
  await alpha.comment(alpha.reportID, "latest");
  site.rewrite(/^GET .reports\/\w+/, (report) => report.comments.shift());
  await finds("latest", "Alpha");
  site.meddle = (_request, forward) => forward();
  await press(page, "Alpha");
  await expect(page.getByRole("heading", { name: "Alpha" })).toBeVisible();
  await page.goBack();
  await search(page, "later");
  await expect(titles(page)).toHaveText(["Alpha"]);

  await page.goto("about:blank");
  const of = (part) => `(SELECT ${part} FROM inbox_entries WHERE report_id = '${alpha.reportID}')`;
  site.sql(`UPDATE inbox_entries SET enc_head = ${of("enc_head")}, enc_text = ${of("enc_text")}`);
  await finds("second", "Beta");

  await page.goto("about:blank");
  site.sql("UPDATE inbox_keys SET enc_key = 'damaged'");
  await finds("second", "Beta");
  await expect.poll(() => site.sql("SELECT enc_key FROM inbox_keys")).toContain("PGP MESSAGE");

  site.rewrite(/^GET .inbox.entries|^POST .inbox.changes/, (reply) => {
    reply.next = "for ever";
    reply.entries?.splice(1, 1, null, { report_id: 1, enc_head: {} });
    reply.buckets?.push(null, { index: 9, rows: [null, 7] });
  });
  await finds("second", "Beta");
  site.rewrite(/^POST .inbox.changes/, (reply) => Object.assign(reply, { more: true }));
  await press(page, "Refresh");
  await expect(page.getByRole("alert")).toBeVisible();
});
