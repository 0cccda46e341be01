// Someone who can change the database, but not the code, tries to read or forge what is written after a report.

import * as openpgp from "openpgp";
import { signList } from "./support/account";
import { Caller, newID } from "./support/api";
import { confirm, expect, press, see, signIn, test, textFile } from "./support/fixtures";
import { compose, pressSend, returnWith, showTab, write } from "./support/steps/conversation";
import { attachFiles, beginReport, sendReport } from "./support/steps/form";
import { openReport } from "./support/steps/inbox";
import { questionsOf, wordsOf } from "./support/words";

const newKey = async () =>
  (await openpgp.generateKey({ userIDs: [{ name: "x" }], date: new Date(Date.now() - 60_000), format: "object" }))
    .privateKey;
const itemCount = (site) => Number(site.sql("SELECT count(*) FROM items"));

async function verify(page, site) {
  await signIn(page, site, "admin");
  return { url: await signList(page, "Make the site key") };
}

async function trySending(page, text) {
  await compose(page, text);
  await pressSend(page);
}

const DISGUISES = {
  "on its own": () => {},
  async "with new answers that it has signed"(site, _trueKey, forger, staff) {
    const id = site.sql("SELECT id FROM reports");
    const sessionKey = { data: crypto.getRandomValues(new Uint8Array(32)), algorithm: "aes256" };
    const answers = JSON.stringify({ v: 1, kind: "answers", report_id: id, id, body: { summary: "Swapped" } });
    const message = await openpgp.createMessage({ binary: Buffer.from(answers) });
    const body = await openpgp.encrypt({ message, signingKeys: forger.key, sessionKey, format: "binary" });
    const packet = await openpgp.encryptSessionKey({
      ...sessionKey,
      encryptionKeys: staff.editor.key,
      format: "binary",
    });
    site.sql("UPDATE items SET body = unhex(?)", Buffer.from(body).toString("hex"));
    site.sql("UPDATE key_packets SET packet = unhex(?)", Buffer.from(packet).toString("hex"));
  },
  "with the true key passed off as the sealer of an import"(site, trueKey) {
    site.sql(
      "INSERT INTO authors (site_id, report_id, fingerprint, user_id, name, public_key) SELECT 1, id, 'sealer', '', 'x', ? FROM reports",
      trueKey,
    );
    site.sql("UPDATE reports SET sealed_by = 'sealer'");
  },
};

for (const [name, disguise] of Object.entries(DISGUISES)) {
  test(`a swapped key of the whistleblower is not written to, ${name}`, async ({ site, staff, page }) => {
    const whistleblower = await new Caller(site).submit({ summary: "Swapped" });
    await openReport(page, site, "editor", "Swapped");
    const forger = Object.assign(new Caller(site), { key: await newKey() });
    site.sql("UPDATE reports SET wb_public_key = ?", forger.key.toPublic().armor());
    await disguise(site, whistleblower.key.toPublic().armor(), forger, staff);

    // The first try is from the page as it was, and the others after it has loaded the report again.
    await trySending(page, "Secret");
    await see(page, "is not the one that signed this report");
    await press(page, "Check for replies");
    await showTab(page, "Answers");
    await see(
      page,
      name.includes("new answers") ? "the key that signed it cannot be verified" : "may have been forged",
    );
    for (const files of [[], [textFile("secret.txt", "Secret")]]) {
      await showTab(page, "Conversation");
      if (files.length > 0) await attachFiles(page, ...files);
      await pressSend(page);
      await see(page, "is not the one that signed this report");
      await expect(page.getByLabel("Write a comment")).toHaveValue("Secret");
      await showTab(page, "Files");
    }
    expect(itemCount(site)).toBe(1);
    await write(page, "Something is wrong here", "Write a note");
  });
}

test("a reply goes to an added reader only once the person has agreed", async ({ site, staff, page }) => {
  await beginReport(page, site, "Widened");
  await returnWith(page, site, await sendReport(page));
  const addReader = async (name) => {
    const { id } = await staff.admin.addUser(name, "recipient", { channel_ids: [] });
    site.sql(
      "INSERT INTO report_recipients (site_id, report_id, user_id, report_number) SELECT 1, id, ?, number FROM reports",
      id,
    );
    return () => Number(site.sql("SELECT count(*) FROM key_packets WHERE reader = ?", id));
  };
  const packetsOfMole = await addReader("Mole");

  await trySending(page, "Not for the mole");
  await see(page.getByRole("dialog"), "New: Mole");
  await confirm(page, "Cancel");
  await expect(page.getByLabel("Write a comment")).toHaveValue("Not for the mole");
  await expect(page.locator("dt:text('Added later') + dd")).toHaveText("Mole");
  expect([itemCount(site), packetsOfMole()]).toEqual([1, 0]);

  await page.getByLabel("Write a comment").fill("");
  const packetsOfLawyer = await addReader("Lawyer");
  await attachFiles(page, textFile("a.txt", "one"), textFile("b.txt", "two"));
  await press(page, "Send");
  await see(page.getByRole("dialog"), "New: Lawyer");
  expect(packetsOfLawyer()).toBe(0);
  await confirm(page, "Send to them");
  await expect.poll(packetsOfLawyer).toBe(2);

  await expect(page.locator(".composer .upload")).toHaveCount(0);
  await expect(page.locator("dt:text('Added later') + dd")).toHaveText("Lawyer and Mole");
  site.sql("UPDATE users SET public_key = ? WHERE username = 'editor'", (await newKey()).toPublic().armor());
  await trySending(page, "Not for the mole");
  await see(page.getByRole("dialog"), "With a new key: Editor");

  const stored = itemCount(site);
  await page.context().setOffline(true);
  await confirm(page, "Send to them");
  await see(page, "The site cannot be reached");
  await expect(page.getByLabel("Write a comment")).toHaveValue("Not for the mole");
  await page.context().setOffline(false);
  await press(page, "Send");
  await expect.poll(() => itemCount(site)).toBe(stored + 1);
});

test("a changed channel does not hide the custodians from a later identity", async ({ site, staff, page }) => {
  const [{ id }] = (await staff.admin.call("GET /site")).channels;
  await staff.admin.addUser("Keeper", "custodian", { channel_ids: [id] });
  const details = { name: { en: "Other" }, access_days: 15, ask_identity: true, recipient_ids: [] };
  const link = await verify(page, site);
  await beginReport(page, link, "Signed");
  // The second client signs no channel, as the first release did not.
  const receipts = [await sendReport(page), (await new Caller(site).submit({ summary: "Unsigned" })).receipt];
  const unguarded = await staff.admin.call("POST /admin/channels", details);
  site.sql("UPDATE reports SET channel_id = ?", unguarded.id);

  for (const receipt of receipts) {
    await page.goto("about:blank");
    await returnWith(page, link, receipt);
    await see(page, receipt === receipts[0] ? "Signed" : "Unsigned");
    const warning = page.getByText(/sent to a different channel.*Check who can read it/);
    await expect(warning).toHaveCount(receipt === receipts[0] ? 1 : 0);
    await press(page, "Say who I am");
    await page.getByLabel("Name", { exact: true }).fill("Ada");
    await press(page, "Send my identity");
    await see(page, "cannot confirm your report’s channel");
  }
  expect(itemCount(site)).toBe(2);
});

test("a comment counts as a colleague's only under a key that was once approved", async ({
  site,
  staff,
  page,
  context,
}) => {
  const link = await verify(page, site);
  const whistleblower = await new Caller(site).submit({ summary: "Forged" });
  const { reportID } = whistleblower;
  await staff.counsel.comment(reportID, "From before the reset");
  await staff.admin.call(`POST /admin/users/${staff.counsel.id}/reset`);
  await signList(page);

  // The forger writes through the whistleblower's sign-in, which is easier than SQL, and then changes the author.
  const forger = Object.assign(new Caller(site), whistleblower, { key: await newKey() });
  await forger.comment(reportID, "Tell me your name");
  const [forgedKey, fingerprint] = [forger.key.toPublic().armor(), newID()];
  site.sql(
    "INSERT INTO authors (site_id, report_id, fingerprint, user_id, name, public_key) VALUES (1, ?, ?, ?, 'Editor', ?)",
    reportID,
    fingerprint,
    staff.editor.id,
    forgedKey,
  );
  site.sql("UPDATE items SET author_key = ? WHERE kind = 'comment' AND author_key = ''", fingerprint);

  const [visitor, desk] = [await context.newPage(), await context.newPage()];
  await returnWith(visitor, link, whistleblower.receipt);
  await openReport(desk, { url: site.url }, "editor", "Forged");
  await see(desk, "now trusts this site key");
  await showTab(desk, "Conversation");
  await press(desk, "Check for replies");
  for (const reader of [visitor, desk]) {
    await expect(reader.locator(".thread .author")).toHaveText(["Counsel", "Unverified author"]);
    await expect(reader.locator(".thread .notice")).toHaveText([
      /from “Editor”, but the key that signed it cannot be verified/,
    ]);
  }
});

test.describe("in German", () => {
  test.use({ locale: "de-DE" });

  test("changed questions are noticed, in the whistleblower's language and in any other", async ({
    site,
    staff: _staff,
    page,
    browser,
  }) => {
    const swap = (from, to) =>
      site.sql("UPDATE questionnaire_versions SET document = replace(document, ?, ?)", from, to);
    const [german, english] = ["de", "en"].map((tag) => questionsOf(tag)["description.label"]);
    async function send(title, label) {
      await page.goto(site.url);
      await press(page, wordsOf("de")["home.start"]);
      await page.getByLabel(questionsOf("de")["summary.label"]).fill(title);
      await page.getByLabel(label).fill("My answer");
      for (const key of ["form.review", "form.send"]) await press(page, wordsOf("de")[key]);
      await expect(page.locator(".receipt")).toBeVisible({ timeout: 90_000 });
    }
    const desk = await browser.newPage({ locale: "en-US" });
    async function expectLabel(title, label) {
      await openReport(desk, site, "editor", title);
      await expect(desk.locator(".answers dt").last()).toHaveText(label);
      await expect(desk.getByText(/The questions have been changed.*Ask the whistleblower/)).toHaveCount(
        label === english ? 0 : 1,
      );
    }

    await send("Honest", german);
    await expectLabel("Honest", english);
    swap(german, "Was haben Sie erfunden?");
    await send("Misled", "Was haben Sie erfunden?");
    swap("Was haben Sie erfunden?", german);
    await expectLabel("Misled", "description");
    swap(english, "What did you make up?");
    await expectLabel("Honest", "description");
    await desk.close();
  });
});
