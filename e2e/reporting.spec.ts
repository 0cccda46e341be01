import { randomBytes } from "node:crypto";
import { Caller } from "./support/api";
import { INSECURE_HOST } from "./support/browsers";
import { button, expect, press, see, signIn, test, textFile } from "./support/fixtures";
import { filesUnder } from "./support/site";
import { download, returnWith, showTab, write } from "./support/steps/conversation";
import {
  attachFiles,
  beginReport,
  endForm,
  sendReport,
  shownReceipt,
  trySending,
  typeReceipt,
} from "./support/steps/form";
import { openReport } from "./support/steps/inbox";

const SEGMENT = 2 ** 20;
const inbox = async (recipient) => (await recipient.call("GET /reports")).reports;
const isSend = (request) => request.route === "POST /reports";

test("100 files, with every size around a segment, reach both recipients whole", async ({ page, site, staff }) => {
  const edges = [0, 1, SEGMENT - 1, SEGMENT, SEGMENT + 1, 3 * SEGMENT];
  const files = Array.from({ length: 100 }, (_, i) => ({ name: `file-${i}.bin`, buffer: randomBytes(edges[i] ?? i) }));
  await beginReport(page, site, "Many files");
  await attachFiles(page, ...files);
  await page.getByLabel("Replace file names").uncheck();
  await sendReport(page);
  for (const { username } of [staff.editor, staff.counsel]) {
    await openReport(page, site, username, "Many files");
    await showTab(page, "Files");
    await expect(button(page, /^Download: /)).toHaveCount(100);
    for (const { name, buffer } of [...files.slice(0, edges.length), files[99]]) {
      expect((await download(page, name)).equals(buffer), name).toBe(true);
    }
  }
});

test("files can be dropped, cancelled and removed, and then leave the server", async ({ page, site, staff }) => {
  await beginReport(page, site, "Some files");
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    for (const name of ["dropped.txt", "removed.txt"]) transfer.items.add(new File([name], name));
    return transfer;
  });
  await page.locator(".drop").dispatchEvent("drop", { dataTransfer });
  await press(page, "Remove: removed.txt");
  site.meddle = (request, forward) => (request.route.endsWith("/segments/1") ? undefined : forward());
  await attachFiles(page, { name: "stuck.bin", buffer: randomBytes(2 * SEGMENT) });
  await see(page, "Connection lost");
  await expect(page.getByRole("progressbar", { name: "Upload" })).toBeVisible();
  await press(page, "Cancel: stuck.bin");
  await sendReport(page);
  await expect.poll(() => filesUnder(`${site.data}/blobs`).length).toBe(1);
  await openReport(page, site, staff.editor.username, "Some files");
  await showTab(page, "Files");
  await expect(button(page, /^Download: /)).toHaveCount(1);
  expect(String(await download(page, "file-1.txt"))).toBe("dropped.txt");
});

test("a lost reply to Send still gives one report, whose receipt works", async ({ page, site, staff }) => {
  await page.clock.install();
  // Skips the pause before each new try.
  page.on("requestfailed", (request) => request.url().endsWith("/reports") && page.clock.fastForward(6000));
  await beginReport(page, site, "Sent once");
  await page.locator("input[type=file]").setInputFiles(textFile("a.txt", "a"));
  site.meddle = async (request, forward) => {
    const reply = await forward();
    return isSend(request) ? undefined : reply;
  };
  await trySending(page);
  await see(page, "We cannot tell yet whether your report arrived");
  await expect(button(page, "Back to the form")).toBeDisabled();
  await page.goBack();
  await expect(page.getByLabel("What happened?")).toHaveCount(0);
  site.meddle = (_request, forward) => forward();
  await press(page, "Try again");
  await returnWith(await page.context().newPage(), site, await shownReceipt(page));
  expect(site.requests.filter(isSend).length).toBeGreaterThan(2);
  expect(await inbox(staff.editor)).toHaveLength(1);
});

test("a page that is not the server's confirmation never shows a receipt", async ({ page, site, staff }) => {
  await beginReport(page, site, "Behind a portal");
  site.meddle = (request, forward) =>
    isSend(request) ? { status: 200, body: "<html>Sign in to the Wi-Fi" } : forward();
  await trySending(page);
  await see(page, "an answer that makes no sense");
  expect(await inbox(staff.editor)).toHaveLength(0);
});

test("two tabs each get a receipt that opens their own report", async ({ context, site, staff: _ }) => {
  const tabs = [await context.newPage(), await context.newPage()];
  for (const [i, tab] of tabs.entries()) await beginReport(tab, site, `Tab number ${i}`);
  const receipts = await Promise.all(tabs.map(sendReport));
  for (const [i, receipt] of receipts.entries()) {
    await returnWith(tabs[0], site, receipt);
    await see(tabs[0], `Tab number ${i}`);
  }
});

test("a channel without ready recipients is closed before anyone types, and the admin sees why", async ({
  page,
  site,
}) => {
  const admin = await new Caller(site).claim("admin");
  for (const reason of ["It has no recipients.", "None of its recipients is enabled and has signed in"]) {
    await page.goto(site.url);
    await see(page, "cannot take new reports right now");
    await expect(button(page, "Start a report")).toHaveCount(0);
    await signIn(page, site, "admin");
    await press(page.getByRole("navigation"), "Channels");
    await see(page, reason);
    await admin.call("POST /admin/users", { username: `user${reason.length}`, name: "Keyless", role: "recipient" });
  }
});

test("leaving the receipt page asks whether it was kept", async ({ page, site, staff: _ }) => {
  await beginReport(page, site, "In a hurry");
  const receipt = await sendReport(page);
  await page.goBack();
  await see(page, "Before you leave, write down your receipt");
  await press(page, "Finish");
  const asked = page.waitForEvent("dialog");
  await page.close({ runBeforeUnload: true });
  expect((await asked).type()).toBe("beforeunload");
  await (await asked).dismiss();
  expect(await shownReceipt(page)).toBe(receipt);
  await page.getByLabel("I have written down my receipt").check();
  await press(page, "Finish");
  await expect(page.locator(".receipt")).toHaveCount(0);
});

test("a receipt signs in however it is typed", async ({ page, site, staff: _ }) => {
  const { receipt } = await new Caller(site).submit({ summary: "Typed" });
  const inDigits = (zero) => receipt.replace(/\d/g, (digit) => String.fromCodePoint(zero + Number(digit)));
  for (const typed of [
    receipt.replace(/..../g, "$& "),
    `${receipt.match(/..../g).join("-")}\n`,
    inDigits(0x6f0),
    inDigits(0xff10),
  ]) {
    await returnWith(page, site, typed);
  }
  await press(page, "Sign out");
  await typeReceipt(page, receipt.slice(1));
  await see(page, "A receipt has 16 characters");
  await typeReceipt(page, receipt.slice(1) + ((Number(receipt[15]) + 1) % 10));
  await see(page, "No report has this receipt");
});

for (const minutes of [-525_600, -5, 5, 525_600]) {
  test(`everything works with the device's clock ${minutes} minutes off`, async ({ page, site, staff }) => {
    // Workers have a clock of their own, which Playwright's does not reach.
    const shift = `{ const Real = Date, by = ${minutes * 60_000}; globalThis.Date = class extends Real {
      constructor(...a) { super(...(a.length ? a : [Real.now() + by])); } static now() { return Real.now() + by; }
      static [Symbol.hasInstance](value) { return value instanceof Real; } }; }`;
    await page.addInitScript(shift);
    site.meddle = async (request, forward) => {
      delete request.headers["accept-encoding"];
      const reply = await forward();
      return request.route === "GET /crypto-worker.js" ? { ...reply, body: shift + reply.body } : reply;
    };
    await beginReport(page, site, "Wrong clock");
    expect(Math.abs((await page.workers()[0].evaluate(() => Date.now())) - Date.now())).toBeGreaterThan(240_000);
    const whistleblower = await new Caller(site).signInByReceipt(await sendReport(page));
    const age = Date.now() - whistleblower.key.getCreationTime();
    expect(age >= 0 && age < 25 * 3_600_000).toBe(true);
    await openReport(page, site, staff.editor.username, "Wrong clock");
    await write(page, "A question");
    await returnWith(page, site, whistleblower.receipt);
    await see(page, "A question");
    await write(page, "An answer");
  });
}

test("text and files survive days of writing, the Back button and a server restart", async ({ page, site, staff }) => {
  await page.clock.install();
  await beginReport(page, site, "Slowly written", "Every word of it");
  await page.locator("input[type=file]").setInputFiles(textFile("early.txt", "attached long ago"));
  await see(page, "ready to send");
  await page.goBack();
  await press(page, "Continue");
  await page.clock.fastForward("48:00:00");
  await press(page, "Uncover");
  site.sql("UPDATE uploads SET touched_at = touched_at - 172800");
  await site.restart();
  await expect.poll(() => filesUnder(`${site.data}/blobs`)).toEqual([]);
  await sendReport(page);
  await openReport(page, site, staff.editor.username, "Slowly written");
  await see(page, "Every word of it");
  expect(String(await download(page, "file-1.txt"))).toBe("attached long ago");
});

test("the whistleblower chooses a channel and recipients, and hears when they change", async ({
  page,
  site,
  staff,
}) => {
  const { admin, editor, counsel } = staff;
  const auditor = await admin.addUser("Auditor");
  const channel = {
    name: { en: "Fraud" },
    access_days: 30,
    choose_recipients: true,
    recipient_ids: [editor.id, counsel.id, auditor.id],
  };
  await admin.call("POST /admin/channels", channel);
  await admin.call("POST /admin/channels", { ...channel, name: { en: "Unstaffed" }, recipient_ids: [] });
  await page.goto(site.url);
  await press(page, "Start a report");
  await expect(button(page, /Unstaffed/)).toBeDisabled();
  await press(page, /Fraud/);
  await endForm(page);
  await expect(page.getByLabel("What is this about?")).toBeFocused();
  await expect(page.getByLabel("What is this about?")).toHaveAccessibleDescription(/Please answer this/);
  for (const label of ["What is this about?", "What happened?"]) {
    await expect(page.getByLabel(label)).toHaveAttribute("spellcheck", "false");
    await expect(page.getByLabel(label)).toHaveAttribute("autocorrect", "off");
    await expect(page.getByLabel(label)).toHaveAttribute("autocomplete", "off");
    await page.getByLabel(label).fill("About counsel");
  }
  await page.getByLabel("Counsel").uncheck();
  await admin.call(`POST /admin/users/${auditor.id}/reset`);
  await trySending(page);
  await see(page, "The people who read this have just changed");
  await see(page, "No longer available: Auditor");
  await expect(page.getByLabel("Auditor")).toHaveCount(0);
  await sendReport(page);
  await see(page, "Come back within 30 days");
  expect([(await inbox(editor)).length, (await inbox(counsel)).length]).toEqual([1, 0]);
});

test("without JavaScript or WebCrypto, the page explains and offers nothing to type in", async ({
  browser,
  page,
  site,
  staff: _,
}) => {
  const scriptless = await browser.newPage({ javaScriptEnabled: false });
  await scriptless.goto(site.url);
  await expect(scriptless.locator("noscript .notice")).toBeVisible();
  expect(await scriptless.locator("noscript .notice").innerText()).toContain("This site needs JavaScript");
  await expect(scriptless.locator("input, textarea")).toHaveCount(0);
  await scriptless.close();

  await page.goto(site.url.replace("127.0.0.1", INSECURE_HOST));
  await see(page, "only on an https:// address");
  await expect(page.locator("input, textarea")).toHaveCount(0);
  expect(site.requests.filter(({ route }) => /^(POST|PUT)|\/site/.test(route))).toEqual([]);

  site.meddle = (request, forward) =>
    request.route === "GET /crypto-worker.js" ? { status: 404, body: "" } : forward();
  await page.goto(site.url);
  await press(page, "Start a report");
  await see(page, "Encryption could not start");
  await expect(page.locator("textarea")).toHaveCount(0);
  site.meddle = (_request, forward) => forward();
  await press(page, "Try again");
  await expect(page.getByLabel("What happened?")).toBeVisible();
});

test("Back leaves the receipt only once it is written down, at a second press too", async ({
  page,
  site,
  staff: _,
}) => {
  await beginReport(page, site, "Twice back");
  await sendReport(page);
  await page.goBack();
  await see(page, "write down your receipt");
  await page.getByLabel("I have written down").check();
  await page.goBack();
  await see(page, "Tell us what you know");
});
