import { readFileSync } from "node:fs";
import { button, confirm, expect, press, saved, see, signIn, test, textFile } from "./support/fixtures";
import { endForm, sendReport } from "./support/steps/form";
import { openReport } from "./support/steps/inbox";
import { wordsOf } from "./support/words";

async function addQuestion(scope, label, type, adder = "Add question") {
  if (adder) await button(scope, adder).last().click();
  await scope.getByLabel("Question", { exact: true }).last().fill(label);
  await scope.getByLabel("Type").last().selectOption({ label: type });
}

async function useInChannel(page, name) {
  await press(page, "Channels");
  await press(page, "Edit: General");
  await page.getByLabel("Questionnaire").selectOption({ label: name });
  await confirm(page, "Save");
}

test("a questionnaire is built with a live preview, answered in two languages' browsers, and kept by its report", async ({
  browser,
  page,
  site,
  staff: _,
}) => {
  await signIn(page, site, "admin");
  await press(page, "Questionnaires");
  await press(page, "New questionnaire");
  const [editor, preview] = [page.locator(".builder > .settings"), page.getByRole("region", { name: "Preview" })];
  await editor.getByLabel("Name", { exact: true }).fill("Built");
  await press(editor, "Save");
  await see(page, "Step 1, question 1 must not be blank");

  await addQuestion(editor, "Headline", "Short text", null);
  await editor.getByLabel("Required").check();
  await editor.getByLabel("Longest answer").fill("12");
  await editor.getByLabel("Language of the texts").selectOption("de");
  await editor.getByLabel("Question", { exact: true }).fill("Überschrift");
  await expect(preview.getByLabel("Überschrift")).toBeVisible();
  await editor.getByLabel("Language of the texts").selectOption("en");
  await addQuestion(editor, "Kinds", "Multiple choice");
  await editor.getByLabel("Option 1", { exact: true }).fill("Money");
  await editor.getByLabel("Option 2", { exact: true }).fill("Safety");
  await addQuestion(editor, "It is true", "Consent");
  await press(editor, "Move up: It is true");

  await press(editor, "Add step");
  const second = editor.locator("section.builder-step").nth(1);
  await second.getByLabel("Show only after an earlier answer").first().check();
  await second.getByLabel("Kinds: Money").check();
  await addQuestion(second, "Payment", "Group of questions", null);
  await addQuestion(second, "Amount", "Number", null);
  await addQuestion(second, "Day", "Date", "Add question to group");
  await addQuestion(second, "Payee's mail", "Email address");
  await addQuestion(second, "Invoices", "Files");
  await expect(button(preview, "Next")).toHaveCount(0);
  await preview.getByLabel("Money").check();
  await see(preview, "Step 1 of 2");
  await press(editor, "Save");
  await expect(button(page, "Edit: Built")).toBeVisible();
  await useInChannel(page, "Built");

  const german = await browser.newPage({ locale: "de-AT" });
  await german.goto(site.url);
  await press(german, wordsOf("de")["home.start"]);
  await expect(german.getByLabel("Überschrift")).toBeVisible();
  await german.close();

  await page.goto(site.url);
  await press(page, "Start a report");
  await page.getByLabel("Headline").fill("Far too long a headline");
  await page.getByLabel("It is true").check();
  await page.getByLabel("Money").check();
  await press(page, "Next");
  await see(page, "Please shorten it to 12");
  await page.getByLabel("Headline").fill("Kickbacks");
  await press(page, "Next");
  await press(page, "Add an entry");
  await press(page, "Add an entry");
  for (const [index, amount] of ["100", "to be removed", "much"].entries())
    await page.getByLabel("Amount").nth(index).fill(amount);
  await press(page, "Remove entry 2");
  await page.getByLabel("Day").first().fill("2026-03-04");
  await page.getByLabel("Payee's mail").fill("nobody");
  await page.locator("input[type=file]").setInputFiles(textFile("invoice.txt", "x"));
  await endForm(page);
  await see(page, "Please enter a number");
  await see(page, "Please enter an email address");
  await page.getByLabel("Amount").nth(1).fill("2.500,00");
  await page.getByLabel("Payee's mail").fill("a@example.org");
  await press(page, "Previous step");
  await press(page, "Next");
  await sendReport(page);

  await signIn(page, site, "admin");
  await useInChannel(page, "Standard questions");
  await press(page, "Questionnaires");
  await press(page, "Delete: Built");
  await confirm(page, "Delete");
  await openReport(page, site, "editor", "Kickbacks");
  await expect(page.locator(".answers > div")).toHaveText([
    "HeadlineKickbacks",
    "It is trueYes",
    "KindsMoney",
    "Payment 1 › Amount100",
    "Payment 1 › Day2026-03-04",
    "Payment 2 › Amount2.500,00",
    "Payee's maila@example.org",
    "Invoices1 file",
  ]);
});

test("questionnaires are imported from GlobaLeaks, exported, and imported again", async ({ page, site, staff: _ }) => {
  const importFile = (buffer) =>
    page.locator("input[type=file]").setInputFiles({ name: "q.json", mimeType: "", buffer });
  await signIn(page, site, "admin");
  await press(page, "Questionnaires");
  await importFile(Buffer.from('{\n"steps": oops}'));
  await see(page, "not valid JSON at line 2, column 10");
  await importFile(readFileSync("internal/questionnaire/testdata/globaleaks.json"));
  await see(page, "Tell it aloud: The voice recording became a file upload.");
  const exported = await saved(page, () => press(page, "Export: Workplace concerns"));
  await importFile(Buffer.from(`\ufeff${String(exported.bytes).replaceAll("\n", "\r\n")}`, "utf16le"));
  await expect(button(page, "Export: Workplace concerns")).toHaveCount(2);
  await expect(page.getByText("What could not be carried over")).toHaveCount(0);
  expect((await saved(page, () => button(page, "Export: Workplace concerns").last().click())).bytes).toEqual(
    exported.bytes,
  );
});
