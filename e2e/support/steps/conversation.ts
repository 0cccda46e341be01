import { expect, press, saved, see } from "../fixtures";
import { typeReceipt } from "./form";

export async function returnWith(page, site, receipt) {
  await page.goto(site.url);
  await typeReceipt(page, receipt);
  await see(page, "Your receipt works until");
}

export async function write(page, text, label = "Write a comment") {
  await page.getByLabel(label).fill(text);
  await press(page, "Send");
  await expect(page.locator(".thread")).toContainText(text);
}

export async function startDownload(page, name) {
  await press(page, `Download: ${name}`);
  await see(page, "can hold malware");
  await press(page, "Save file");
}

export const download = async (page, name) => (await saved(page, () => startDownload(page, name))).bytes;
