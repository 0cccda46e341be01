import { button, expect, press, see, test, textFile } from "./support/fixtures";
import { askInChannel } from "./support/steps/channels";
import { beginReport, endForm, sendReport, shownReceipt, trySending } from "./support/steps/form";

const question = (id, type, more = {}) => ({ id, type, label: { en: id }, ...more });
const step = (id, questions, more = {}) => ({ id, title: { en: id }, questions, ...more });
const options = ["Yes", "No"].map((id) => ({ id, label: { en: id } }));
const attach = (page, ...names) =>
  page.locator("input[type=file]").setInputFiles(names.map((name) => textFile(name, name)));
const isAt = (page, title) => expect(page.getByRole("heading", { level: 1 })).toHaveText(title);

async function received(recipient) {
  const [{ id }] = (await recipient.call("GET /reports")).reports;
  const { enc_answers, files } = await recipient.call(`GET /reports/${id}`);
  const names = await Promise.all(files.map(async ({ enc_body }) => (await recipient.open(enc_body)).name));
  return { answers: await recipient.open(enc_answers), names };
}

/** Cuts off every segment of the first upload, for good. */
function stallFirstUpload(site) {
  let stalled = "";
  site.meddle = (request, forward) => {
    const id = request.route.match(/^PUT \/uploads\/(\w+)/)?.[1];
    stalled ||= id;
    return id && id === stalled ? undefined : forward();
  };
}

test("Back and Forward move through the steps, and what is optional can be taken back or left", async ({
  page,
  site,
  staff,
}) => {
  await askInChannel(staff.admin, [
    step("First", [question("Headline", "short_text", { required: true })]),
    step("Second", [question("Sure", "single_choice", { options }), question("Day", "date")]),
    step("Third", [
      question("Witness", "group", {
        repeatable: true,
        questions: [question("Who", "short_text", { required: true })],
      }),
    ]),
  ]);
  await page.goto(site.url);
  await press(page, "Start a report");
  await page.getByLabel("Headline").fill("Steps");
  await press(page, "Next");
  await page.getByLabel("Yes").check();
  await press(page, "Clear: Sure");
  await expect(page.getByLabel("Yes")).not.toBeChecked();
  const day = page.locator("input[type=date]");
  await day.fill("2026-03-04");
  await press(page, "Clear: Day");
  await expect(day).toHaveValue("");
  // Half a date has no value, but would hold the form up.
  await day.press("1");
  await press(page, "Clear: Day");
  await press(page, "Next");
  await see(page, "Step 3 of 4");
  await endForm(page);
  await isAt(page, "Check your report");

  for (const title of ["Third", "Second", "First"]) await page.goBack().then(() => isAt(page, title));
  await page.goForward().then(() => isAt(page, "Second"));
  await page.goBack().then(() => isAt(page, "First"));
  await page.getByLabel("Headline").fill("");
  await page.goForward();
  await see(page, "Please answer this");
  await page.getByLabel("Headline").fill("Steps");
  await isAt(page, "First");
  for (const title of ["Third", "Check your report"]) await page.goForward().then(() => isAt(page, title));

  await press(page, "Change: Your identity");
  await page.getByLabel("I want to say who I am").check();
  await page.getByLabel("Name", { exact: true }).fill(" \u200b\u3164");
  await endForm(page);
  await expect(page.getByLabel("Name", { exact: true })).toHaveAccessibleDescription(/Enter a name/);
  await page.getByLabel("I want to say who I am").uncheck();
  await sendReport(page);
  expect((await received(staff.editor)).answers).toEqual({ Headline: "Steps" });
});

test("Send does not wait for a file in a hidden step", async ({ page, site, staff }) => {
  await askInChannel(staff.admin, [
    step("First", [question("More", "consent")]),
    step("Hidden", [question("Proof", "files")], { show_if: { choices: [{ question: "More" }] } }),
    step("Last", [question("Other", "files")]),
  ]);
  await page.goto(site.url);
  await press(page, "Start a report");
  await page.getByLabel("More").check();
  await press(page, "Next");
  await isAt(page, "Hidden");
  stallFirstUpload(site);
  await attach(page, "stuck.txt");
  await see(page, "Connection lost");
  await press(page, "Previous step");
  await page.getByLabel("More").uncheck();
  await press(page, "Next");
  await isAt(page, "Last");
  await attach(page, "wanted.txt");
  await sendReport(page);
  expect((await received(staff.editor)).names).toEqual(["file-2.txt"]);
});

test("Send can be cancelled while it waits, and a stuck file dropped so that the text goes", async ({
  page,
  site,
  staff,
}) => {
  await beginReport(page, site, "Without it");
  stallFirstUpload(site);
  await attach(page, "stuck.txt");
  await trySending(page);
  await see(page, "Uploading your files");
  await press(page, "Cancel");
  await see(page, "Your report has not been sent");
  await press(page, "Remove: file-1.txt");
  await press(page, "Back to the form");

  stallFirstUpload(site);
  await attach(page, "stuck.txt", "fine.txt");
  await trySending(page);
  await see(page, "Uploading your files");
  expect(site.requests.filter(({ route }) => route === "POST /reports")).toEqual([]);
  await press(page, "Remove: file-2.txt");
  await shownReceipt(page);
  expect((await received(staff.editor)).names).toEqual(["file-3.txt"]);
  await expect(page.getByText("too late to cancel")).toHaveCount(0);
});

test("a Send that is cancelled on its way says that it may have arrived, and is stored once", async ({
  page,
  site,
  staff,
}) => {
  await beginReport(page, site, "On its way");
  const release = site.hold(/^POST \/reports$/);
  await trySending(page);
  await expect.poll(() => site.requests.some(({ route }) => route === "POST /reports")).toBe(true);
  await press(page, "Cancel");
  await see(page, "We cannot tell yet whether your report arrived");
  await expect(page.getByText("has not been sent")).toHaveCount(0);
  await expect(button(page, "Back to the form")).toBeDisabled();
  release();
  await press(page, "Try again");
  await shownReceipt(page);
  expect((await staff.editor.call("GET /reports")).reports).toHaveLength(1);
});

test("200 files take about a screen, and the one that needs attention is in sight", async ({
  page,
  site,
  staff: _,
}) => {
  await page.setViewportSize({ width: 1366, height: 768 });
  await beginReport(page, site, "A pile");
  await expect(page.getByLabel("Replace file names")).toHaveCount(0);
  const cutShort = { name: "cut.jpg", mimeType: "", buffer: Buffer.from([0xff, 0xd8, 0xff, 0xe0, 0, 16]) };
  const files = Array.from({ length: 200 }, (_, i) => (i === 8 ? cutShort : textFile(`${i}.txt`, "a")));
  let started = 0;
  site.meddle = (request, forward) => (request.route === "POST /uploads" && ++started > 8 ? undefined : forward());
  await page.locator("input[type=file]").setInputFiles(files);
  await see(page, "200 files");
  for (const name of ["Remove: cut.jpg", "Cancel: 9.txt"]) await expect(button(page, name)).toBeVisible();
  expect((await page.locator(".uploads").boundingBox()).height).toBeLessThan(768);
  await press(page, "Show all files");
  await expect(page.locator(".upload")).toHaveCount(200);
});
