import { button, expect, press, see, signIn, test, textFile } from "./support/fixtures";
import { Person } from "./support/person";
import { returnWith } from "./support/steps/conversation";
import { beginReport, endForm, shownReceipt } from "./support/steps/form";

const heading = (page, name) => page.getByRole("heading", { name, level: 1 });
const day = (time) => new Date(time).toLocaleDateString("en-GB", { dateStyle: "medium", timeZone: "UTC" });

test("on a phone: advice, a review that loses nothing, the server's dates, and a way out", async ({
  page,
  site,
  staff,
}) => {
  await page.setViewportSize({ width: 320, height: 568 });
  await page.goto(site.url);
  await expect(page.locator("main")).toContainText(/employer does not control.*point to you.*Tor.*Start a report/);
  await beginReport(page, site, "Looked over", "First words");
  await press(page, "Back");
  await press(page, "Continue");
  await expect(heading(page, "Your report")).toBeFocused();
  await page.locator("input[type=file]").setInputFiles(textFile("ada-notes.txt", "a"));
  await endForm(page);
  await expect(heading(page, "Check your report")).toBeFocused();
  for (const text of ["First words", "file-1.txt", "ready to send", "will be able to read it", "You have not said who"])
    await see(page, text);
  await expect(page.locator("main")).not.toContainText("ada-notes");
  await button(page, "Send report").scrollIntoViewIfNeeded();
  await expect(button(page, "Quick exit")).toBeInViewport({ ratio: 1 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);

  await page.goBack();
  await expect(page.getByRole("heading", { level: 1 })).toBeFocused();
  await expect(page.getByLabel("What happened?")).toHaveValue("First words");
  await page.getByLabel("What happened?").fill("Second thoughts");
  await endForm(page);
  await press(page, "Change: Your identity");
  await page.getByLabel("I want to say who I am").check();
  await page.getByLabel("Name", { exact: true }).fill("Ada Byron");
  await endForm(page);
  for (const text of ["Second thoughts", "file-1.txt", "Ada Byron"]) await see(page, text);
  expect(site.sql("SELECT count(*) FROM reports")).toBe("0");

  await press(page, "Send report");
  const receipt = await shownReceipt(page);
  const [stored] = (await staff.editor.call("GET /reports")).reports;
  await see(page, `before ${day(stored.wb_access_ends_at)}`);
  await see(page, `has the report is ${day(stored.acknowledge_due_at)}`);
  await see(page, `being done is ${day(stored.feedback_due_at)}`);

  const warnings = [];
  page.on("dialog", (dialog) => warnings.push(dialog.accept()));
  await press(page, "Quick exit");
  await page.waitForURL("about:blank");
  expect(warnings).toEqual([]);

  await returnWith(page, site, receipt);
  await expect(page.getByRole("listitem").filter({ hasText: "Feedback due" })).toContainText(
    day(stored.feedback_due_at),
  );
  expect(page.workers()).not.toEqual([]);
  await press(page, "Quick exit");
  await page.waitForURL("about:blank");
  await expect.poll(() => page.workers()).toEqual([]);
});

test("a file that fails after the review began leads a recipient back to the form", async ({
  page,
  site,
  staff: _,
}) => {
  await signIn(page, site, "editor");
  await press(page, "Enter a report");
  await page.locator(".tile").click();
  await page.getByLabel("What is this about?").fill("By phone");
  await page.getByLabel("What happened?").fill("A call");
  let refuse = () => {};
  const refusal = new Promise((resolve) => {
    refuse = () => resolve({ status: 400, body: "" });
  });
  site.meddle = (request, forward) => (request.route === "POST /uploads" ? refusal : forward());
  await page.locator("input[type=file]").setInputFiles(textFile("a.txt", "a"));
  await endForm(page);
  await see(page, "They have not said who they are");
  await page.goBack();
  await expect(page.locator(".upload")).toContainText("a.txt");
  await endForm(page);
  await press(page, "Send report");
  refuse();
  await expect(page.getByText("A file has not been uploaded")).toBeInViewport();
  await press(page, "Remove: a.txt");
  await expect(page.getByRole("alert")).toHaveCount(0);
  await expect(page.getByLabel("What happened?")).toHaveValue("A call");
});

test("a dialog that fills a phone's screen leaves the quick exit uncovered", async ({ page, site, staff }) => {
  await staff.admin.call("PUT /admin/site", { name: "Acme", privacy: { en: "We keep little.\n\n".repeat(50) } });
  await page.setViewportSize({ width: 320, height: 568 });
  await page.goto(site.url);
  const { x, y, width, height } = await button(page, "Quick exit").boundingBox();
  await press(page, "Privacy notice");
  await see(page, "We keep little.");
  await page.mouse.click(x + width / 2, y + height - 1);
  await page.waitForURL("about:blank");
});

for (const browserName of ["chromium", "firefox"]) {
  test(`the quick exit works from a dialog, and Back brings nothing back, in ${browserName}`, async ({
    site,
    staff,
  }) => {
    await staff.admin.call("PUT /admin/site", { name: "Acme", privacy: { en: "We keep little." } });
    const person = await new Person().sitDown(browserName, site.scratch);
    const { page } = person;
    const warnings = [];
    page.on("dialog", (dialog) => warnings.push(dialog.accept()));
    const address = () => page.evaluate(() => location.href).catch(() => "");
    async function writeAndOpenDialog() {
      await person.press("Start a report");
      await person.type("What is this about?", "Unsent words");
      await person.press("Privacy notice");
      await person.see("We keep little.");
    }
    try {
      await page.goto(site.url);
      await writeAndOpenDialog();
      await page.keyboard.press("Escape");
      await page.waitForSelector("dialog", { hidden: true });
      await person.press("Privacy notice");
      await person.see("We keep little.");
      // The driver aims at the button, and so hits the dialog's backdrop.
      await person.press("Quick exit");
      await expect.poll(address).toBe("about:blank");

      await page.evaluate(() => void setTimeout(() => history.back()));
      await expect.poll(address).toBe(site.url);
      await person.press("Start a report");
      expect(await (await person.find("//form//input")).evaluate(({ value }) => value)).toBe("");
      await person.press("Back");
      await writeAndOpenDialog();
      await expect(async () => {
        for (let presses = 0; presses < 3; presses++) await page.keyboard.press("Escape");
        await expect.poll(address, { timeout: 2000 }).toBe("about:blank");
      }).toPass({ timeout: 30_000 });
      expect([warnings, person.errors]).toEqual([[], []]);
    } finally {
      await person.leave();
    }
  });
}
