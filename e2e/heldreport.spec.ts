import { Caller } from "./support/api";
import { button, confirm, expect, press, see, signIn, test, textFile, typeCredentials } from "./support/fixtures";
import { changeChannel } from "./support/steps/channels";
import { beginReport, endForm, sendReport, shownReceipt, trySending } from "./support/steps/form";

const inbox = async (recipient) => (await recipient.call("GET /reports")).reports;

test("a draft is shown as held, and a draft and a receipt are covered when idle", async ({ page, site, staff: _ }) => {
  async function expectCovered(secret) {
    await page.clock.fastForward("16:00");
    await see(page, "anyone at this device can uncover it");
    await expect(page.locator("input, textarea")).toHaveCount(0);
    expect(await page.content()).not.toMatch(secret);
    await press(page, "Uncover");
  }
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.clock.install();
  await beginReport(page, site, "Thrown away");
  await page.goBack();
  await see(page, "There is an unsent report");
  await expect(page.locator("input, textarea").or(button(page, "Start a report"))).toHaveCount(0);
  await press(page, "Discard");
  await confirm(page, "Discard");
  await press(page, "Start a report");
  await expect(page.getByLabel("What is this about?")).toHaveValue("");

  await page.getByLabel("What is this about?").fill("Secret headline");
  await page.getByLabel("What happened?").fill("Secret story");
  // An upload holds off a lock, but not the cover.
  const release = site.hold(/^POST \/uploads/);
  await page.locator("input[type=file]").setInputFiles(textFile("Secret.txt", "a"));
  await see(page, "Secret.txt");
  await expectCovered(/Secret/);
  await press(page, "Back");
  await press(page, "Continue");
  await expect(page.getByLabel("What happened?")).toHaveValue("Secret story");
  await see(page, "Secret.txt");
  release();

  const receipt = await sendReport(page);
  await expectCovered(new RegExp(receipt.match(/..../g).join(" ?")));
  expect(await shownReceipt(page)).toBe(receipt);
  await expect(button(page, "Copy")).toHaveAccessibleDescription(/may read what you copy/);
  await press(page, "Copy");
  await see(page, "Copied.");
  expect((await page.evaluate(() => navigator.clipboard.readText())).replaceAll(" ", "")).toBe(receipt);
  await expect(button(page, "Print")).toHaveAccessibleDescription(/may keep a copy/);
  await page.emulateMedia({ media: "print" });
  expect((await page.locator("body").innerText()).replace(/\s/g, "")).toBe(receipt);
});

test("whoever was left out becomes a reader only by being ticked", async ({ page, site, staff }) => {
  const { admin, editor, counsel } = staff;
  await beginReport(page, site, "About counsel");
  await page.getByLabel("Counsel").uncheck();
  await changeChannel(admin, { recipient_ids: [counsel.id] });
  await trySending(page);
  await see(page, "No longer available: Editor");
  await see(page, "Left out, unless you tick them: Counsel");
  await endForm(page);
  await see(page, "Choose at least one person");
  await page.getByLabel("Counsel").check();
  await page.getByLabel("Counsel").uncheck();

  // A page hears of a change when it is refused, or when its language is chosen.
  await changeChannel(admin, { recipient_ids: [editor.id, counsel.id], choose_recipients: false });
  await page.locator(".language select").selectOption("en");
  await see(page, "Nobody can be left out here any more");
  await page.goForward();
  await endForm(page);
  await expect(page.getByRole("alert")).toContainText("Tick everyone");
  expect(await inbox(counsel)).toEqual([]);
  await page.getByLabel("Counsel").check();
  await sendReport(page);
  expect(await inbox(counsel)).toHaveLength(1);
});

test("an entered report keeps its readers, its files and its only receipt through the menu and the lock", async ({
  page,
  site,
  staff: { editor, counsel },
}) => {
  async function wanderOffAndReturn() {
    await page.getByRole("navigation").getByText("Inbox").click();
    await press(page, "Enter a report");
    await page.locator(".report-form").waitFor();
    await page.clock.fastForward("16:00");
    await typeCredentials(page, "editor");
  }
  await page.clock.install();
  await signIn(page, site, "editor");
  await press(page, "Enter a report");
  await press(page, "General");
  await page.getByLabel("What is this about?").fill("About counsel");
  await page.getByLabel("What happened?").fill("A call");
  await page.getByLabel("Counsel").uncheck();
  await page.locator("input[type=file]").setInputFiles(textFile("notes.txt", "notes"));
  await see(page, "ready to send");
  await wanderOffAndReturn();
  await expect(page.getByLabel("Counsel")).not.toBeChecked();
  await see(page, "notes.txt");

  // The server stores the report, and its answer is lost.
  site.meddle = async (request, forward) => {
    const reply = await forward();
    return request.route === "POST /entered-reports" ? { status: 500, body: "" } : reply;
  };
  await trySending(page);
  await see(page, "We cannot tell yet");
  site.meddle = (_request, forward) => forward();
  await wanderOffAndReturn();
  await press(page, "Try again");
  const receipt = await shownReceipt(page);
  await wanderOffAndReturn();
  expect(await shownReceipt(page)).toBe(receipt);

  const { reportID } = await new Caller(site).signInByReceipt(receipt);
  expect([(await inbox(editor)).map(({ id }) => id), await inbox(counsel)]).toEqual([[reportID], []]);
  const [file] = (await editor.call(`GET /reports/${reportID}`)).files;
  expect((await editor.call(`GET /reports/${reportID}/files/${file.id}/segments/0`)).length).toBeGreaterThan(0);
  await page.getByLabel("I have handed over the receipt").check();
  await press(page, "Finish");
  await press(page, "Enter a report");
  await see(page, "First choose its channel");
});
