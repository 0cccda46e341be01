import * as openpgp from "openpgp";
import { Caller } from "./support/api";
import { button, expect, press, saved, see, signIn, test } from "./support/fixtures";
import { bomb, HostileCaller, rawJSON, signatureFlood } from "./support/hostile";
import { compose, pressSend, returnWith, showTab, startDownload, write } from "./support/steps/conversation";

const DEEP = "[".repeat(100_000) + "]".repeat(100_000);
const DAMAGED = "This item is damaged";

async function openNumber(page, number) {
  const has = page.getByRole("checkbox", { name: `Select No. ${number}`, exact: true });
  await page.locator(".inbox tr", { has }).locator(".title").click();
  await expect(page.getByRole("tab", { name: "Answers" })).toBeVisible();
}

async function backToInbox(page) {
  await press(page, "Back to inbox");
  await see(page, "An honest report");
}

/** Returns those of the pieces that are drawn, in the order in which they appear from the left. */
const fromTheLeft = (locator, pieces) =>
  locator.evaluate((element, pieces) => {
    const found = [];
    const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    for (let node = walker.nextNode(); node; node = walker.nextNode()) {
      for (const piece of pieces.filter((piece) => node.data.includes(piece))) {
        const range = new Range();
        range.setStart(node, node.data.indexOf(piece));
        range.setEnd(node, node.data.indexOf(piece) + piece.length);
        found.push([range.getBoundingClientRect().left, piece]);
      }
    }
    return found.sort(([a], [b]) => a - b).map(([, piece]) => piece);
  }, pieces);

test.beforeEach(async ({ site, staff: _ }) => {
  await new Caller(site).submit({ summary: "An honest report" });
});

test("a bomb, a signature flood, deep nesting or a wrong shape is one damaged item", async ({ page, site, staff }) => {
  const readers = [staff.editor, staff.counsel];
  const spoilers = [bomb, signatureFlood, () => rawJSON(`{"a":${DEEP}}`), (body) => [body]];
  const identities = [`{"name":"x"}${" ".repeat(4 << 20)}`, "not JSON", `{"name":${DEEP}}`, '["x"]'];
  for (const [index, spoil] of spoilers.entries()) {
    const whistleblower = await new HostileCaller(site).submit(spoil({ summary: "Spoilt" }));
    for (const body of [spoil("Spoilt"), "A good comment"]) await whistleblower.comment(whistleblower.reportID, body);
    for (const body of [spoil("Spoilt"), "A good message"]) await whistleblower.message(staff.editor, body);
    for (const change of [spoil, undefined]) await whistleblower.file(readers, change);
    await whistleblower.identify(readers, identities[index]);
  }
  await signIn(page, site, "editor");
  // The inbox does not fetch answers as long as the deepest ones.
  await expect(page.locator(".inbox").getByText("Long report, title not loaded")).toHaveCount(1);
  await expect(page.locator(".inbox").getByText("Report with damaged answers")).toHaveCount(spoilers.length - 1);
  for (const index of spoilers.keys()) {
    await openNumber(page, index + 2);
    await expect(page.getByRole("heading", { name: "Report with damaged answers" })).toBeVisible();
    await press(page, "Show identity");
    await showTab(page, "Answers");
    await expect(page.getByText(DAMAGED)).toHaveCount(2);
    await showTab(page, "Files");
    await expect(page.locator(".files li")).toContainText([DAMAGED, "a.txt"]);
    await expect(button(page, "Download: a.txt")).toHaveCount(1);
    await showTab(page, "Conversation");
    await expect(page.locator(".thread li")).toContainText([
      DAMAGED,
      "A good comment",
      DAMAGED,
      "A good message",
      DAMAGED,
    ]);
    // The first two are not read as far as their signature, so no key is known to be the whistleblower's.
    if (index < 2) {
      await compose(page, "Please send that again");
      await pressSend(page);
      await see(page, "or the report is damaged");
      await page.getByLabel("Write a comment").fill("");
    } else await write(page, "Please send that again");
    await backToInbox(page);
  }
});

test("script is text, and direction controls reorder nothing", async ({ page, site, staff }) => {
  const readers = [staff.editor, staff.counsel];
  const script = "<img src=x onerror=alert(1)><script>alert(1)</script>";
  const reversing = "\u2069\u2069\u202c\u202eone two";
  const text = `${reversing} ${script}`;
  const whistleblower = await new HostileCaller(site).submit({ summary: text, description: text, [text]: "stray" });
  await whistleblower.comment(whistleblower.reportID, text);
  await whistleblower.message(staff.editor, text);
  await whistleblower.identify(readers, JSON.stringify({ name: text }));
  const names = ["photo\u202egpj.exe", "\u070fscan.pdf\u070f.exe", "<img src=x onerror=alert(1)>.html"];
  for (const name of names) await whistleblower.file(readers, (body) => ({ ...body, name, type: "text/html" }));
  page.on("dialog", () => expect(false, "a script ran").toBe(true));

  async function expectInert(places) {
    await expect(page.getByText(script)).toHaveCount(places);
    for (const place of await page.getByText(script).all())
      expect(await fromTheLeft(place, ["U+202E", "one", "two"])).toEqual(["U+202E", "one", "two"]);
    await expect(page.locator("main img, main script")).toHaveCount(0);
  }
  await signIn(page, site, "editor");
  await expectInert(1);
  await openNumber(page, 2);
  await press(page, "Show identity");
  await showTab(page, "Answers");
  await expectInert(5);
  await showTab(page, "Conversation");
  await expectInert(4);

  for (const tab of ["Conversation", "Files"]) {
    await showTab(page, tab);
    const files = page.locator(tab === "Files" ? ".files .file" : ".thread .file");
    expect(await fromTheLeft(files.nth(0), ["photo", "gpj", "exe"])).toEqual(["photo", "gpj", "exe"]);
    expect(await fromTheLeft(files.nth(1), ["scan", "pdf", "exe"])).toEqual(["scan", "pdf", "exe"]);
    await expect(button(page, /^Preview/)).toHaveCount(0);
  }
  expect((await saved(page, () => startDownload(page, "photo_gpj.exe"))).name).toBe("photo_gpj.exe");
  await backToInbox(page);
});

test("huge answers and comments leave the rest of the report in reach", async ({ page, site, staff }) => {
  const strays = Object.fromEntries(Array.from({ length: 80_000 }, (_, index) => [`q${index}`, 1]));
  const whistleblower = await new HostileCaller(site).submit({ summary: `Z${"\u0301".repeat(5000)}`, ...strays });
  for (const body of [`${"\n".repeat(500_000)}The last line`, "x".repeat(1_000_000), "A good comment"])
    await whistleblower.comment(whistleblower.reportID, body);
  await staff.counsel.comment(whistleblower.reportID, "A good reply");
  await signIn(page, site, "editor");
  await openNumber(page, 2);
  await showTab(page, "Answers");
  await expect(page.locator(".answers dt")).toHaveCount(2001);
  expect(await page.locator(".answers dd").last().textContent()).toMatch(/q79999: 1$/);
  expect(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth)).toBe(true);
  await showTab(page, "Conversation");
  expect((await page.locator(".thread").boundingBox()).height).toBeLessThan(3 * page.viewportSize().height);
  expect(await page.locator(".thread").textContent()).toMatch(/The last line.*A good comment.*A good reply/s);
  expect(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth)).toBe(true);
  await press(page, "Back to inbox");
  await see(page, "An honest report");
});

test("a whistleblower's unusable key spoils only their own report", async ({ page, site }) => {
  const whistleblower = await new Caller(site).submit({ summary: "Bad key" });
  const good = whistleblower.key.toPublic();
  const flooded = good.toPacketList();
  flooded.push(...Array(2000).fill(flooded.at(-1)));
  const armored = (bytes) => openpgp.armor(openpgp.enums.armor.publicKey, bytes);
  await signIn(page, site, "editor");
  for (const key of ["<script>alert(1)</script>", armored(good.write().subarray(0, 40)), armored(flooded.write())]) {
    // The server refuses all of these, so they stand for one that is in league with the sender.
    await page.route(/\/reports(\/\w+)?(\?.*)?$/, async (route) => {
      const json = await (await route.fetch()).json();
      for (const report of json.reports ?? [json]) if (report.number === 2) report.wb_public_key = key;
      await route.fulfill({ json });
    });
    await openNumber(page, 2);
    await see(page, "may have been forged or moved");
    await compose(page, "Hello");
    await pressSend(page);
    await see(page, "is not the one that signed this report");
    await page.getByLabel("Write a comment").fill("");
    await backToInbox(page);
  }
  await openNumber(page, 1);
  await write(page, "Thank you");
});

test("a malformed date spoils only the whistleblower's timeline", async ({ page, site, staff: _ }) => {
  const { receipt } = await new Caller(site).submit({ summary: "Undated" });
  site.rewrite(/^GET \/reports\/[^/]+$/, (report) => Object.assign(report, { closed_at: { toString: 1 } }));
  await returnWith(page, site, receipt);
  await expect(page.locator(".timeline")).toHaveCount(0);
  await expect(page.getByLabel("Write a comment")).toBeVisible();
  await expect(button(page, "Quick exit")).toBeVisible();
});
