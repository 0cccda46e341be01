import { randomBytes } from "node:crypto";
import * as openpgp from "openpgp";
import { card, shownCode, signList, withPassword } from "./support/account";
import { Caller, PASSWORD } from "./support/api";
import { choosePassword, expect, press, see, signIn, test } from "./support/fixtures";
import { DEFAULT_PASSWORD } from "./support/site";
import { download, returnWith, showTab, write } from "./support/steps/conversation";
import { attachFiles, beginReport, sendReport, trySending } from "./support/steps/form";
import { openReport } from "./support/steps/inbox";

const versionOf = async (armoredMessage) => (await openpgp.readMessage({ armoredMessage })).packets.at(-1).version;

async function send(page, site, title, buffer) {
  await beginReport(page, site, title);
  await attachFiles(page, { name: "a.zip", buffer });
  const receipt = await sendReport(page);
  await page.getByLabel("I have written down").check();
  return receipt;
}

test("a site switches to modern midway, and keys are replaced one by one", async ({ site, staff, page, context }) => {
  test.slow();
  const content = randomBytes(2 ** 20 + 1);
  const receipts = { Classic: await send(page, site, "Classic", content) };
  const admin = await context.newPage();
  await signIn(admin, site, "admin");
  await see(admin, "Switch to the strongest protection");
  const link = { url: await signList(admin, "Make the site key") };
  await admin.getByLabel("Modern (recommended)").check();
  await press(admin, "Save");
  await see(admin, "Saved.");

  const replaceKey = async (username) => {
    await signIn(page, site, username);
    await press(page, "Account");
    await withPassword(page, "Replace my key");
    await see(page, "waits for an admin's approval");
    await signList(admin);
    await withPassword(page, "Switch to the new key");
    await see(page, "Your key is a modern one");
    const caller = await new Caller(site).signIn(username);
    expect((await shownCode(card(page, "Your key"))).toLowerCase()).toBe(caller.key.getFingerprint());
    expect([caller.key.keyPacket.version, caller.salt.kdf_log_n]).toEqual([6, 17]);
    expect((await openpgp.readKey({ armoredKey: caller.locked })).keyPacket.s2kUsage).toBe(253);
    return caller;
  };
  const editor = await replaceKey("editor");
  receipts.Mixed = await send(page, link, "Mixed", content);
  await replaceKey("counsel");
  receipts.Modern = await send(page, link, "Modern", content);

  expect(receipts.Classic).toMatch(/^\d{16}$/);
  expect(receipts.Mixed + receipts.Modern).toMatch(/^(?!\d+$)[0-9A-HJKMNP-TV-Z]{32}$/);
  const versions = [];
  for (const { id } of (await editor.call("GET /reports")).reports) {
    const { enc_answers, files } = await editor.call(`GET /reports/${id}`);
    versions.push([await versionOf(enc_answers), await versionOf(files[0].enc_body)]);
  }
  expect(versions).toEqual([
    [2, 2],
    [1, 1],
    [1, 1],
  ]);
  for (const [title, receipt] of Object.entries(receipts)) {
    await returnWith(page, site, receipt.toLowerCase().replaceAll("0", "O").replaceAll("1", "l"));
    await write(page, `More on ${title}`);
    await openReport(page, site, "counsel", title);
    await showTab(page, "Conversation");
    await see(page, `More on ${title}`);
    expect((await download(page, "file-1.zip")).equals(content)).toBe(true);
  }
  await expect(staff.editor.call("GET /reports")).rejects.toThrow("401");
});

test.describe("a site that starts modern", () => {
  test.use({ serveFlags: "--profile modern" });

  test("a file is uploaded again for a classic key that joins meanwhile", async ({ site, page }) => {
    const admin = await new Caller(site).claim("admin");
    await admin.call("POST /admin/users", { username: "editor", name: "Editor", role: "recipient" });
    await signIn(page, site, "editor", DEFAULT_PASSWORD);
    await choosePassword(page, PASSWORD);
    await see(page, "Inbox");
    await beginReport(page, site, "Late reader");
    await page
      .locator("input[type=file]")
      .setInputFiles({ name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("text") });
    await see(page, "ready to send");
    const { id, closed_because, ...channel } = (await admin.call("GET /admin/channels")).channels[0];
    await admin.call(`PUT /admin/channels/${id}`, { ...channel, choose_recipients: false });
    const counsel = await admin.addUser("Counsel");
    await trySending(page);
    await see(page, "have just changed");
    await sendReport(page);
    const [report] = (await counsel.call("GET /reports")).reports;
    expect(await versionOf((await counsel.call(`GET /reports/${report.id}`)).files[0].enc_body)).toBe(1);
    await page.getByLabel("I have written down").check();
    await openReport(page, site, "editor", "Late reader");
    expect(String(await download(page, "file-1.txt"))).toBe("text");
  });
});
