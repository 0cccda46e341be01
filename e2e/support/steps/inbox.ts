import { confirm, expect, press, saved, signIn } from "../fixtures";

/** The inbox's row that holds a text. */
export const row = (page, hasText) => page.locator(".inbox tbody tr", { hasText });

export const titles = (page) => page.locator(".inbox .title");

export const viewButton = (page, name) =>
  page.getByRole("list", { name: "Views" }).getByRole("button", { name: new RegExp(`^${name}`) });

export const showView = (page, name) => viewButton(page, name).click();

export async function openReport(page, site, username, title, password) {
  await signIn(page, site, username, password);
  await press(page, new RegExp(title));
  await expect(page.getByRole("heading", { name: title })).toBeVisible();
}

/** Exports the table on show, for a spreadsheet unless told otherwise, and returns the file's bytes. */
export async function exportCSV(page, openWith = "A spreadsheet") {
  await press(page, "Export CSV");
  await page.getByLabel(openWith).check();
  return (await saved(page, () => confirm(page, "Save export"))).bytes;
}
