import { execFileSync } from "node:child_process";
import { Caller } from "./support/api";
import { confirm, expect, press, saved, see, signIn, test } from "./support/fixtures";
import { showTab } from "./support/steps/conversation";
import { beginReport, endForm, sendReport, typeReceipt } from "./support/steps/form";
import { openReport } from "./support/steps/inbox";

test("a file's type does not tell the browser, and a receipt is read as a Japanese keyboard types it", async ({
  page,
  site,
  staff: { editor },
}) => {
  await beginReport(page, site, "Recordings");
  // What Chromium and Firefox call the same two files.
  const types = { "a.wav": "audio/wav", "b.wav": "audio/x-wav", "c.m4a": "audio/x-m4a", "d.m4a": "audio/mp4" };
  const files = Object.entries(types).map(([name, mimeType]) => ({ name, mimeType, buffer: Buffer.from(name) }));
  await page.locator("input[type=file]").setInputFiles(files);
  const receipt = await sendReport(page);
  const [{ id }] = (await editor.call("GET /reports")).reports;
  const bodies = await Promise.all((await editor.call(`GET /reports/${id}`)).files.map((f) => editor.open(f.enc_body)));
  expect(bodies.map(({ type }) => type)).toEqual(["audio/wav", "audio/wav", "audio/mp4", "audio/mp4"]);

  await page.getByLabel("I have written down").check();
  await press(page, "Finish");
  await typeReceipt(page, `${receipt.slice(1)}ж`);
  await see(page, "“ж” is never part of this code");
  await typeReceipt(page, receipt.replace(/.{4}(?!$)/g, "$&ー"));
  await see(page, "Your receipt works until");
});

test("an admin's number may be in any digits, and a year needs four", async ({ page, site, staff: { admin } }) => {
  await signIn(page, site, "admin");
  await press(page, "Channels");
  await press(page, /^Edit/);
  const days = page.getByRole("dialog").locator("input[inputmode=numeric]").first();
  await days.fill("1.5");
  await press(page, "Save");
  await expect(days).toHaveJSProperty(
    "validationMessage",
    `Please enter a whole number from 1 to ${Number(await days.getAttribute("max")).toLocaleString("en")}.`,
  );
  await days.fill("۴۵");
  await confirm(page, "Save");
  expect(Object.values((await admin.call("GET /admin/channels")).channels[0])).toContain(45);

  site.rewrite(/^GET \/site/, ({ channels }) => {
    channels[0].questionnaire.steps[0].questions.push({ id: "day", type: "date", label: { en: "Which day?" } });
  });
  await beginReport(page, site, "Dated");
  await page.getByRole("textbox", { name: "Which day?" }).fill("0026-03-31");
  await endForm(page);
  await see(page, "Please write the year with four digits.");
});

for (const [timezoneId, received] of Object.entries({
  "America/Los_Angeles": "28 Feb 2026, 17:30 GMT-8",
  "Pacific/Honolulu": "28 Feb 2026, 15:30 GMT-10",
  "Europe/Athens": "1 Mar 2026, 3:30 EET",
})) {
  test.describe(timezoneId, () => {
    test.use({ timezoneId });

    test("an export names its zone, and the history names the day that was chosen", async ({
      page,
      site,
      staff: _,
    }) => {
      await new Caller(site).submit({ summary: "Far apart" });
      site.sql("UPDATE reports SET created_at = unixepoch('2026-03-01 01:30')");
      await openReport(page, site, "editor", "Far apart");
      await press(page, "Postpone deletion");
      await page.getByLabel("Keep the report until").fill("2090-06-30");
      await confirm(page, "Save");
      await showTab(page, "History");
      const line = page.getByRole("listitem").filter({ hasText: "Postponed deletion to 30 Jun 2090" });
      await expect(line).toContainText(/\d:\d\d (GMT-\d+|EES?T)$/);

      await press(page, "Export");
      const { path } = await saved(page, () => press(page, "Save export"));
      expect(String(execFileSync("unzip", ["-p", path, "report.html"])).replace(", 0", ", ")).toContain(received);
    });
  });
}
