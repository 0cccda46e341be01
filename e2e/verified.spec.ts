import * as openpgp from "openpgp";
import { card, shownCode, signList, withPassword } from "./support/account";
import { Caller, newID } from "./support/api";
import { button, confirm, expect, press, see, signIn, test } from "./support/fixtures";
import { leaks } from "./support/site";
import { compose, pollNow, pressSend, returnWith, write } from "./support/steps/conversation";
import { beginReport, sendReport, trySending } from "./support/steps/form";
import { openReport } from "./support/steps/inbox";

async function verify(page, site) {
  await signIn(page, site, "admin");
  return { url: await signList(page, "Make the site key") };
}

const strangerKey = async () =>
  (await openpgp.generateKey({ type: "curve25519", userIDs: [{ name: "x" }], date: new Date(Date.now() - 60_000) }))
    .publicKey;

const writes = (site) => site.requests.filter(({ route }) => /^POST \/reports/.test(route)).length;

/** Signs the site's list again with the real site key, as if that had been done long ago. */
async function expireList(site, admin) {
  const { enc_site_key } = await admin.call("GET /me");
  const signingKeys = await openpgp.readPrivateKey({ armoredKey: await admin.open(enc_site_key) });
  const list = JSON.parse((await admin.call("GET /site")).signed_list.document);
  const document = JSON.stringify({ ...list, expires_at: new Date(Date.now() - 60_000) });
  const message = await openpgp.createMessage({ binary: Buffer.from(document) });
  const signature = await openpgp.sign({ message, signingKeys, detached: true });
  site.sql("UPDATE signed_lists SET document = ?, signature = ?", document, signature);
}

const TAMPERING = {
  "a swapped key": {
    says: "has not approved",
    tamper: async (site) => site.sql("UPDATE users SET public_key = ? WHERE username = 'counsel'", await strangerKey()),
  },
  "an added recipient": {
    says: "has not approved",
    async tamper(site, admin) {
      const { id } = await admin.addUser("Mole");
      site.sql("UPDATE users SET signed_name = name WHERE id = ?", id);
      site.sql("INSERT INTO signed_members SELECT 1, id, ? FROM channels", id);
      site.sql(
        "INSERT INTO report_recipients (site_id, report_id, user_id, report_number) SELECT 1, id, ?, number FROM reports",
        id,
      );
    },
  },
  "an expired list": { says: "list of keys has expired", tamper: expireList },
  "an edited list": {
    says: "is not signed by the organisation",
    tamper: (site) => site.sql("UPDATE signed_lists SET document = document || ' '"),
  },
  "no list": { says: "should prove whose keys", tamper: (site) => site.sql("DELETE FROM signed_lists") },
};

for (const [name, { says, tamper }] of Object.entries(TAMPERING)) {
  test(`field case 17: after ${name}, pinned clients refuse to encrypt`, async ({ site, staff, page, context }) => {
    const link = await verify(page, site);
    await beginReport(page, link, "Before");
    await see(page, "has checked their keys");
    const receipt = await sendReport(page);
    const desk = await context.newPage();
    await signIn(desk, site, "editor");
    await see(desk, "now trusts this site key");
    await expect.poll(async () => (await staff.editor.call("GET /me")).enc_own_data).toBeTruthy();

    await tamper(site, staff.admin);

    const before = writes(site);
    const visitor = await context.newPage();
    await visitor.goto(link.url);
    await press(visitor, "Start a report");
    await see(visitor, says);
    await expect(visitor.getByLabel("What happened?")).toHaveCount(0);
    // Neither comes by the link: the pin is in what they signed.
    await returnWith(visitor, site, receipt);
    await openReport(desk, site, "editor", "Before");
    for (const writer of [visitor, desk]) {
      await compose(writer, "After");
      await pressSend(writer);
      await expect(writer.locator("form").getByText(says)).toBeVisible();
    }
    expect(writes(site)).toBe(before);
  });
}

test("a key swapped while someone types is refused, and their text stays", async ({ site, staff, page }) => {
  await beginReport(page, await verify(page, site), "Typed");
  site.sql("UPDATE users SET public_key = ? WHERE id = ?", await strangerKey(), staff.counsel.id);
  await trySending(page);
  await see(page, "have just changed");
  await trySending(page);
  await see(page, "has not approved");
  await press(page, "Back to the form");
  await expect(page.getByLabel("What is this about?")).toHaveValue("Typed");
  expect(site.sql("SELECT count(*) FROM reports")).toBe("0");
});

test("a cut link is refused, and a device that is a year ahead can go on", async ({ site, staff, page, context }) => {
  const link = await verify(page, site);
  await page.goto(link.url.slice(0, -1));
  await press(page, "Start a report");
  await see(page, "does not match its verified link");

  const ahead = await context.newPage();
  await ahead.clock.setSystemTime(Date.now() + 366 * 86_400_000);
  await ahead.goto(link.url);
  await press(ahead, "Start a report");
  await press(ahead, "My device's date is wrong");
  await ahead.getByLabel("What is this about?").fill("From the future");
  await ahead.getByLabel("What happened?").fill("It works.");
  await sendReport(ahead);
  expect((await staff.editor.call("GET /reports")).reports).toHaveLength(1);
});

test("a new key waits for approval, and access goes only to approved keys", async ({ site, staff, page, context }) => {
  await verify(page, site);
  const { reportID } = await new Caller(site).submit({ summary: "Shared later" });
  const newcomer = await staff.admin.addUser("Newcomer");
  const desk = await context.newPage();
  await signIn(desk, site, "newcomer");
  const fingerprint = await shownCode(desk.getByRole("status").filter({ hasText: "until an admin approves" }));
  expect(fingerprint.toLowerCase()).toBe(newcomer.key.getFingerprint());

  await press(page, "Overview");
  await see(page, "only when you sign the list");
  await button(page, "Go to Security").first().click();
  await press(page, "Review and sign");
  expect(await shownCode(page.getByRole("dialog"))).toBe(fingerprint);
  await confirm(page, "Sign the list");
  await see(page, "1 key waits");
  expect((await newcomer.call("GET /site")).channels[0].recipients).toHaveLength(2);
  await signList(page);
  expect((await newcomer.call("GET /site")).channels[0].recipients).toHaveLength(3);
  await pollNow(desk);
  await see(desk, "An admin has approved your key");
  await expect(desk.getByRole("main").getByText("until an admin approves")).toHaveCount(0);

  const giveAccess = async () => {
    await openReport(desk, site, "editor", "Shared later");
    await press(desk, "Give access");
    await desk.getByLabel("Newcomer").check();
    await press(desk.getByRole("dialog"), "Give access");
  };
  site.sql("UPDATE users SET public_key = ? WHERE id = ?", await strangerKey(), newcomer.id);
  await giveAccess();
  await see(desk, "has not approved");
  expect(writes(site)).toBe(0);
  site.sql("UPDATE users SET public_key = ? WHERE id = ?", newcomer.key.toPublic().armor(), newcomer.id);
  await giveAccess();
  await expect(desk.getByRole("dialog")).toHaveCount(0);
  expect(await newcomer.open((await newcomer.call(`GET /reports/${reportID}`)).enc_answers)).toEqual({
    summary: "Shared later",
  });
});

test("the site key passes to a second admin, and a replaced one must be accepted", async ({
  site,
  staff,
  page,
  context,
}) => {
  const deputy = await staff.admin.addUser("Deputy", "admin");
  const link = await verify(page, site);
  const privateHalf = await staff.admin.open((await staff.admin.call("GET /me")).enc_site_key);
  expect(leaks([privateHalf.split("\n")[3]], site.exposure())).toEqual([]);
  await new Caller(site).submit({ summary: "Pinned" });
  const desk = await context.newPage();
  await openReport(desk, site, "editor", "Pinned");
  await write(desk, "Under the first key");

  await press(page, "Give the site key");
  expect((await shownCode(page.getByRole("dialog"))).toLowerCase()).toBe(deputy.key.getFingerprint());
  await page.getByLabel("I have compared").check();
  await confirm(page, "Give the site key");
  await signIn(page, site, "deputy");
  await press(page, "Account");
  await withPassword(page, "Replace my key");
  await see(card(page, "Your key"), "has been replaced");
  expect(await signList(page)).toBe(link.url);
  expect(await signList(page, "Replace the site key")).not.toBe(link.url);

  await openReport(desk, site, "editor", "Pinned");
  await compose(desk, "Under the second key");
  await pressSend(desk);
  await see(desk, "does not match its verified link");
  await press(desk, "Review the new site key");
  await desk.getByLabel("I have compared").check();
  await confirm(desk, "Trust this key");
  await write(desk, "Under the second key");
  await expect(button(desk, "Review the new site key")).toHaveCount(0);
});

test("the site key goes to the key that was compared, also after a failed try", async ({ site, staff, page }) => {
  const deputy = await staff.admin.addUser("Deputy", "admin");
  await verify(page, site);
  await press(page, "Give the site key");
  await page.getByLabel("I have compared").check();

  // The first try fails, and the list that is fetched after it has another key and another admin.
  const public_key = await strangerKey();
  site.rewrite(/^GET .admin.keys/, ({ keys }) => {
    const swapped = Object.assign(
      keys.find(({ id }) => id === deputy.id),
      { public_key },
    );
    keys.push({ ...swapped, id: newID(), name: "Newcomer" });
  });
  const swapKey = site.meddle;
  site.meddle = (request, forward) =>
    request.route.endsWith("/site-key") ? { status: 500, body: "" } : swapKey(request, forward);
  await press(page.getByRole("dialog"), "Give the site key");
  await see(page, "Newcomer");
  expect((await shownCode(page.getByRole("dialog"))).toLowerCase()).toBe(deputy.key.getFingerprint());

  site.meddle = swapKey;
  await confirm(page, "Give the site key");
  expect(await deputy.open((await deputy.call("GET /me")).enc_site_key)).toContain("PRIVATE KEY");
});

test("hidden custodians do not leave an identity unguarded", async ({ site, staff, page }) => {
  const [{ id }] = (await staff.admin.call("GET /site")).channels;
  await staff.admin.addUser("Keeper", "custodian", { channel_ids: [id] });
  const link = await verify(page, site);
  site.sql("DELETE FROM channel_members WHERE user_id IN (SELECT id FROM users WHERE role = 'custodian')");
  await beginReport(page, link, "Named");
  await page.getByLabel("I want to say who I am").check();
  await page.getByLabel("Name", { exact: true }).fill("Ada");
  await trySending(page);
  await see(page, "does not offer their keys");
  expect(writes(site)).toBe(0);
});
