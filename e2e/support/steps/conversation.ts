import { button, expect, press, saved, see } from "../fixtures";
import { attachFiles, typeReceipt } from "./form";

export async function returnWith(page, site, receipt) {
  await page.goto(site.url);
  await typeReceipt(page, receipt);
  await see(page, "Your receipt works until");
}

/** Opens a tab of a recipient's report. The whistleblower's page has none, and is left as it is. */
export async function showTab(page, name) {
  const tab = page.getByRole("tab", { name, exact: true });
  await tab.or(page.locator(".conversation")).first().waitFor();
  if (await tab.isVisible()) await tab.click();
}

/** The button that leads a recipient to each field. A whistleblower first presses the recipient's name themselves. */
const DESTINATIONS = {
  "Write a comment": /^(Everyone|All recipients)$/,
  "Write a private message": "Only the whistleblower",
  "Write a note": "Internal note",
};

/** Fills in the composer's field with that label, on either side, and does not send it. */
export async function compose(page, text, label = "Write a comment") {
  await showTab(page, "Conversation");
  await page.locator(".composer").waitFor();
  if (!(await page.getByLabel(label).isVisible())) await button(page.locator(".composer"), DESTINATIONS[label]).click();
  await page.getByLabel(label).fill(text);
}

/** Presses the composer's button, whose words depend on who is to read it. */
export const pressSend = (page) => page.locator(".composer [type=submit]").click();

export async function write(page, text, label = "Write a comment") {
  await compose(page, text, label);
  await pressSend(page);
  await expect(page.locator(".thread")).toContainText(text);
}

export async function sendFiles(page, ...files) {
  await compose(page, "");
  const before = await page.locator(".thread .file").count();
  await attachFiles(page, ...files);
  await pressSend(page);
  await expect(page.locator(".thread .file")).toHaveCount(before + files.length, { timeout: 60_000 });
}

export async function startDownload(page, name) {
  await showTab(page, "Files");
  await press(page, `Download: ${name}`);
  await see(page, "can hold malware");
  await press(page, "Save file");
}

export const download = async (page, name) => (await saved(page, () => startDownload(page, name))).bytes;

/** Makes the page poll now, as it does when its connection returns. */
export const pollNow = (page) => page.evaluate(() => dispatchEvent(new Event("online")));
