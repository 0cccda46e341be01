import { randomBytes } from "node:crypto";
import { Caller } from "./support/api";
import { expect, press, see, signIn, test, textFile, typeCredentials } from "./support/fixtures";
import { contentsOf, filesUnder, launch, leaks } from "./support/site";
import { compose, pollNow, returnWith, showTab, startDownload, write } from "./support/steps/conversation";
import { chooseFromMore } from "./support/steps/desk";
import { typeReceipt } from "./support/steps/form";
import { openReport, row, viewButton } from "./support/steps/inbox";

const ONE_REPORT = /^GET \/reports\/\w+$/;

test("the inbox marks what is unread, and a report can be deleted", async ({ page, site, staff }) => {
  const whistleblower = await new Caller(site).submit(
    { summary: "To be deleted" },
    { files: [textFile("a.txt", "a")] },
  );
  await signIn(page, site, staff.editor.username);
  await expect(row(page, /To be deleted/)).toContainText("Unread");
  await press(page, /To be deleted/);
  await expect(page.getByRole("heading", { name: "To be deleted" }).locator("[translate=no]")).toBeVisible();
  await page.goBack();
  await see(page, "To be deleted");
  await expect(row(page, /To be deleted/)).not.toContainText("Unread");
  await whistleblower.comment(whistleblower.reportID, "More");
  await pollNow(page);
  await expect(row(page, /To be deleted/)).toContainText("Unread");
  await press(page, /To be deleted/);
  await chooseFromMore(page, "Delete report");
  await press(page, "Delete for everyone");
  await see(page, "No reports yet");
  expect(filesUnder(`${site.data}/blobs`)).toEqual([]);
});

test("a download with a missing or swapped segment fails and saves nothing", async ({ page, site, staff }) => {
  await new Caller(site).submit(
    { summary: "A big file" },
    { files: [{ name: "big.bin", buffer: randomBytes(3 * 2 ** 20) }] },
  );
  const downloads = [];
  page.on("download", (download) => downloads.push(download));
  const faults = [
    () => site.sql("UPDATE segments SET number = 9 WHERE number = 2"),
    async () => {
      site.sql("UPDATE segments SET number = 2 WHERE number = 9");
      await page.route(/segments\/[01]$/, (route) =>
        route.continue({
          url: route
            .request()
            .url()
            .replace(/\d$/, (number) => 1 - number),
        }),
      );
    },
  ];
  for (const fault of faults) {
    await fault();
    await openReport(page, site, staff.editor.username, "A big file");
    await startDownload(page, "big.bin");
    await see(page, "This file is incomplete or has been altered");
  }
  expect(downloads).toEqual([]);
});

test("a reply survives an expired sign-in, a restart and a change of readers", async ({ page, site, staff }) => {
  const whistleblower = await new Caller(site).submit({ summary: "Long reply" });
  await openReport(page, site, "editor", "Long reply");
  await staff.admin.call(`POST /admin/users/${staff.counsel.id}/reset`);
  site.sql("UPDATE sessions SET expires_at = 0 WHERE user_id IS NOT NULL");
  await site.restart();
  await write(page, "Written slowly");
  expect(await whistleblower.comments(whistleblower.reportID)).toEqual(["Written slowly"]);
});

test("an idle page locks and drops its keys, and the unsent text comes back afterwards", async ({
  page,
  site,
  staff,
}) => {
  const { receipt } = await new Caller(site).submit({ summary: "Left on the screen" });
  await page.clock.install();
  const people = [
    [() => openReport(page, site, staff.editor.username, "Left on the screen"), () => typeCredentials(page, "editor")],
    [() => returnWith(page, site, receipt), () => typeReceipt(page, receipt)],
  ];
  for (const [arrive, unlock] of people) {
    await arrive();
    await compose(page, "Half a thought");
    await page.clock.fastForward("14:00");
    expect(page.workers()).toHaveLength(1);
    const signIns = Number(site.sql("SELECT count(*) FROM sessions"));
    await page.clock.fastForward("01:10");
    await see(page, "after 15 minutes without activity");
    expect(await page.content()).not.toMatch(/Left on the screen|Half a thought/);
    await expect.poll(() => page.workers()).toEqual([]);
    await expect.poll(() => Number(site.sql("SELECT count(*) FROM sessions"))).toBe(signIns - 1);
    await unlock();
    await expect(page.getByLabel("Write a comment")).toHaveValue("Half a thought");
    await write(page, "Half a thought");
  }
});

test("when access has ended, the receipt is refused, the key is gone, and recipients are told", async ({
  page,
  site,
  staff,
}) => {
  const whistleblower = await new Caller(site).submit({ summary: "Gone quiet" });
  await returnWith(page, site, whistleblower.receipt);
  const ends = new Date(site.sql("SELECT wb_access_ends_at FROM reports") * 1000);
  expect(Math.round((ends - Date.now()) / 86_400_000)).toBe(15);
  await see(page, `Your receipt works until ${ends.getUTCDate()} `);
  const secretLine = [whistleblower.locked.split("\n")[4]];
  expect(leaks(secretLine, contentsOf(site.data))).not.toEqual([]);
  site.sql("UPDATE reports SET wb_access_ends_at = unixepoch()");
  await site.restart();
  await press(page, "Sign out");
  await typeReceipt(page, whistleblower.receipt);
  await see(page, "No report has this receipt");
  await expect.poll(() => leaks(secretLine, contentsOf(site.data))).toEqual([]);
  await openReport(page, site, staff.editor.username, "Gone quiet");
  await see(page, "They can no longer read replies");
  await write(page, "For colleagues");
});

test("hostile content shows as text or as one bad item", async ({ page, site, staff }) => {
  const markup = '<img src=x onerror="alert(1)">';
  await new Caller(site).submit("answers of the wrong shape");
  const whistleblower = await new Caller(site).submit({ summary: "Hostile", description: markup, source: { a: [1] } });
  const id = whistleblower.reportID;
  for (const body of ["Moved", "Forged", { not: "text" }, markup]) await whistleblower.comment(id, body);
  await staff.counsel.comment(id, "Genuine");
  site.rewrite(ONE_REPORT, ({ comments }) => {
    comments[0].id = "0".repeat(32);
    comments[1].author_key = comments[4].author_key;
    comments.push(null, { id: "x", enc_body: 5, created_at: "never" });
  });
  await signIn(page, site, "editor");
  await see(page, "Report with damaged answers");
  await press(page, /Hostile/);
  await showTab(page, "Answers");
  await expect(page.getByText(markup)).toHaveCount(1);
  await expect(page.locator("main img")).toHaveCount(0);
  await showTab(page, "Conversation");
  await see(page, "Genuine");
  await expect(page.getByText(markup)).toHaveCount(1);
  await expect(page.getByText("may have been forged or moved")).toHaveCount(2);
  await expect(page.getByText("This item is damaged")).toHaveCount(3);
  await expect(page.locator("main img")).toHaveCount(0);
  await expect(page.locator(".thread")).not.toContainText(/Moved|Forged/);
});

test("the demo prints details that sign in", async ({ page }) => {
  const demo = await launch(
    ["demo", "--port", "0"],
    /Whistleblowers: (\S+)\n +Receipt ([\d ]{19})[\s\S]*Password (\S+)\n/,
  );
  try {
    const [, address, receipt, password] = demo.match;
    const site = { url: `${address}/` };
    await returnWith(page, site, receipt);
    await see(page, "Do you know who signs the sheets?");
    await signIn(page, site, "counsel", password);
    await expect(viewButton(page, "Unread")).toHaveText(/^Unread\s*18$/);
    const notices = await (await page.request.get(`${address}/licenses.txt`)).text();
    for (const name of ["Apache License", "openpgp 6", "preact", "modernc.org/sqlite"]) expect(notices).toContain(name);
  } finally {
    expect(await demo.stop()).toBe(0);
  }
});
