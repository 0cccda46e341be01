import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { Caller, PASSWORD } from "./support/api";
import { choosePassword, confirm, expect, press, see, signIn, test } from "./support/fixtures";
import { contentsOf, leaks } from "./support/site";
import { download, returnWith, showTab } from "./support/steps/conversation";
import { lockAndReturn, withholdReply } from "./support/steps/desk";
import { typeReceipt } from "./support/steps/form";
import { openReport, row } from "./support/steps/inbox";

// Decomposed, as it was typed on the old site.
const OLD_PASSWORD = "an old pa\u030assword";
const RECEIPT = "0012345678901234";

test("an imported site goes from first sign-in to a closing comment, and is then encrypted", async ({ page, site }) => {
  const old = join(site.scratch, "old");
  execFileSync(".tools/oldsite", [old]);
  await site.server.stop();
  rmSync(site.data, { recursive: true });
  expect(site.run("import", "globaleaks", old)).toMatch(/Reports +2\n/);
  await site.startServer();
  async function claim(username) {
    await signIn(page, site, username, OLD_PASSWORD);
    await choosePassword(page, PASSWORD);
    await expect(page.getByRole("navigation")).toBeVisible();
  }

  await page.clock.install();
  await claim("editor");
  await expect(row(page, "An old title")).toContainText("Not encrypted");
  await press(page, /An old title/);
  for (const text of ["is not encrypted", "Option B", "Still missing: The counsel."]) await see(page, text);
  await showTab(page, "Files");
  await see(page, "was already missing");
  expect(String(await download(page, "undelivered.txt"))).toBe("undelivered");
  await showTab(page, "Conversation");
  await see(page, "An old comment");
  await expect(page.getByLabel("Write a comment")).toHaveCount(0);
  await press(page, "Write the closing comment");
  await page.getByLabel("Closing comment", { exact: true }).fill("We have moved. Thank you.");
  await lockAndReturn(page, "editor");
  await press(page, "Write the closing comment");
  await confirm(page, "Send and close");
  await page.screenshot({ path: test.info().outputPath("desktop.png"), fullPage: true });

  await returnWith(page, site, RECEIPT);
  for (const text of ["is not encrypted", "We have moved. Thank you.", "The night porter"]) await see(page, text);
  await expect(page.locator("img.logo")).toHaveJSProperty("naturalWidth", 8);

  for (const username of ["keeper", "admin", "counsel@example.org"]) await claim(username);
  const [admin, keeper] = [await new Caller(site).signIn("admin"), await new Caller(site).signIn("keeper")];
  const [{ id, closed_because: _, ...channel }] = (await admin.call("GET /admin/channels")).channels;
  await admin.call(`PUT /admin/channels/${id}`, { ...channel, custodian_ids: [keeper.id] });
  await page.setViewportSize({ width: 375, height: 760 });
  await press(page, "Encrypt 2 old reports");
  await see(page, "This ends the whistleblower's access");
  await page.screenshot({ path: test.info().outputPath("phone.png") });
  const first = withholdReply(site, /sealing/);
  await press(page, "Encrypt and end access");
  await first;
  await press(page, "Cancel");
  await see(page, /^0 of 2 were encrypted. This page cannot tell about No. \d+\.$/);
  expect(site.sql("SELECT count(*) FROM reports WHERE legacy = 1")).toBe("1");
  await confirm(page, "Go on with the rest");
  await expect(row(page, "Not encrypted")).toHaveCount(0);
  expect(leaks(["An old title", "We have moved", "Only for editor", "night porter"], contentsOf(site.data))).toEqual(
    [],
  );
  await press(page, /An old title/);
  await press(page, "Show identity");
  await see(page, "The night porter");

  await openReport(page, site, "editor", "An old title");
  expect(String(await download(page, "form.txt"))).toBe("a form");
  await showTab(page, "Conversation");
  await see(page, "Only for editor");
  await page.goto(site.url);
  await typeReceipt(page, RECEIPT);
  await see(page, "No report has this receipt");
});
