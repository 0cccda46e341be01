import { createHmac } from "node:crypto";
import { PASSWORD } from "./api";
import { confirm, expect, press } from "./fixtures";

/** RFC 6238, written here so that the server's library is checked against something else. */
export function totp(secret, steps = 0) {
  const bits = [...secret].map((letter) =>
    "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567".indexOf(letter).toString(2).padStart(5, "0"),
  );
  const key = Buffer.from(
    bits
      .join("")
      .match(/.{8}/g)
      .map((byte) => Number.parseInt(byte, 2)),
  );
  const counter = Buffer.alloc(8);
  counter.writeBigUInt64BE(BigInt(Math.floor(Date.now() / 30_000) + steps));
  const mac = createHmac("sha1", key).update(counter).digest();
  return String((mac.readUInt32BE(mac[19] & 15) & 0x7fffffff) % 1e6).padStart(6, "0");
}

export const shownCode = async (within) => (await within.locator(".secret").first().innerText()).replaceAll(" ", "");

export const card = (page, title) =>
  page.locator("section", { has: page.getByRole("heading", { name: title, exact: true }) });

export async function withPassword(page, action, password = PASSWORD) {
  await press(page, action);
  await page.getByLabel("Your password").fill(password);
  await press(page.getByRole("dialog"), "Continue");
  await expect(page.getByLabel("Your password")).toHaveCount(0, { timeout: 90_000 });
}

/** Has a signed-in admin approve every waiting key, and returns the verified link. */
export async function signList(page, action = "Review and sign") {
  await press(page, "Account");
  await press(page, "Security");
  await press(page, action);
  for (const box of await page.getByRole("dialog").getByRole("checkbox").all()) await box.check();
  await confirm(page, "Sign the list");
  return card(page, "Verified recipients").locator(".secret").innerText();
}
