import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { button, press, test } from "../fixtures";

/** Chooses files by way of the disk. Handed over in memory, each MiB costs the page about a second. */
export function attachFiles(page, ...files) {
  const folder = mkdtempSync(test.info().outputPath("files-"));
  for (const { name, buffer } of files) writeFileSync(join(folder, name), buffer);
  return page.locator("input[type=file]").setInputFiles(files.map(({ name }) => join(folder, name)));
}

export async function beginReport(page, site, title, description = "What happened.") {
  await page.goto(site.url);
  await press(page, "Start a report");
  await page.getByLabel("What is this about?").fill(title);
  await page.getByLabel("What happened?").fill(description);
}

/** Presses the button that ends the report form, at which the answers are checked. */
export const endForm = (page) => press(page, "Review report");

/** Presses all that it takes to send a filled form, and does not wait for the outcome. */
export async function trySending(page) {
  await endForm(page);
  await press(page, "Send report");
}

export async function sendReport(page) {
  await trySending(page);
  return shownReceipt(page);
}

export const shownReceipt = async (page) =>
  (await page.locator(".receipt").innerText({ timeout: 90_000 })).replaceAll(" ", "");

export async function typeReceipt(page, receipt) {
  const [field, check] = [page.getByLabel("Your receipt"), button(page, "Check my report")];
  await field.or(check).waitFor();
  if (await check.isVisible()) await check.click();
  await field.fill(receipt);
  await press(page, "Open my report");
}
