import { writeFileSync } from "node:fs";
import { Caller, PASSWORD } from "./support/api";
import { button, expect, press, see, signIn, stopClock, test } from "./support/fixtures";
import { Typist } from "./support/keyboard";
import { returnWith } from "./support/steps/conversation";
import { beginReport, sendReport, shownReceipt } from "./support/steps/form";

// So small that pages and dialogs scroll under their sticky parts.
test.use({ viewport: { width: 375, height: 520 } });

const BACK = "Shift+Tab";

async function chooseFile(typist, name, content) {
  const path = test.info().outputPath(name);
  writeFileSync(path, content);
  const [chooser] = await Promise.all([typist.page.waitForEvent("filechooser"), typist.key("Enter")]);
  await chooser.setFiles(path);
}

async function expectRefusal(typist, label, words) {
  await typist.isAt(label);
  const field = typist.page.locator(":focus");
  await expect(field).toHaveAccessibleDescription(words);
  await expect(field).toHaveAttribute("aria-invalid", "true");
}

test("a report with a file is sent, answered and read again by keyboard alone", async ({ page, site, staff: _ }) => {
  const typist = await new Typist().sitDown(page);
  await page.goto(site.url);
  await typist.isAt("Tell us what you know");
  await typist.press("Start a report");
  await typist.isAt("Your report");
  await typist.press("Review report");
  await expectRefusal(typist, "What is this about?", /Please answer this/);
  await page.keyboard.type("By keyboard");
  await typist.type("What happened?", "No mouse.");
  await typist.reach("I saw or experienced it");
  await typist.reach("Someone told me", "ArrowDown");

  await typist.reach("Choose files");
  const release = site.hold(/\/segments\//);
  await chooseFile(typist, "evidence.bin", Buffer.alloc(3 << 20));
  await typist.hears("The upload has begun");
  release();
  await typist.hears("The upload is complete");
  expect(typist.heard.filter((line) => /upload|\d.*B\b/i.test(line))).toHaveLength(2);
  await chooseFile(typist, "mistake.txt", "x");
  await expect(button(page, "Remove: mistake.txt")).toBeVisible();
  await typist.press("Remove: mistake.txt");
  await typist.isAt("evidence.bin");
  await typist.press("Review report");
  await typist.isAt("Check your report");
  await typist.press("Send report");
  const receipt = await shownReceipt(page);
  await typist.isAt("Your report has been sent");
  await typist.press("Finish");
  await expectRefusal(typist, "I have written down", /write down your receipt/);
  await typist.key("Space");
  await typist.press("Finish");
  await typist.isAt("Tell us what you know");

  await typist.reach("Staff sign-in");
  await page.keyboard.press("Enter");
  await page.waitForURL("**/staff");
  await typist.isAt("Staff sign-in");
  await typist.type("Username", "editor");
  await typist.type("Password", "wrong");
  await typist.press("Sign in");
  await expectRefusal(typist, "Password", /username or password is wrong/);
  await typist.key("ControlOrMeta+a");
  await page.keyboard.type(PASSWORD);
  await typist.key("Enter");
  await typist.isAt("Inbox");
  await typist.hears("Reports found: 1");
  await typist.press("Skip the menu", BACK);
  await typist.isAt("Inbox");
  await typist.press("By keyboard");
  await typist.isAt("By keyboard");
  await see(page, "Someone told me");
  await typist.press("Download: file-1.bin");
  await typist.isAt("Save this file?");
  await typist.press("Cancel");
  await typist.isAt("Download: file-1.bin");
  await typist.type("Write a comment", "Thank you.");
  await typist.press("Send");
  await typist.hears("Sent.");

  await page.goto(site.url);
  await typist.isAt("Tell us what you know");
  await typist.type("Your receipt", "0".repeat(16));
  await typist.press("Open my report");
  await expectRefusal(typist, "Your receipt", /No report has this receipt/);
  await typist.key("ControlOrMeta+a");
  await page.keyboard.type(receipt);
  await typist.key("Enter");
  await see(page, "Thank you.");
  await typist.press("Check for replies");
  await typist.hears("No new replies.");
});

test("in forced colours, the focus stays in sight through long dialogs, moved rows and removed ones", async ({
  page,
  site,
  staff: _,
}) => {
  const typist = await new Typist().sitDown(page);
  await page.emulateMedia({ forcedColors: "active" });
  await signIn(page, site, "admin");
  await typist.isAt("Set up your site");
  await typist.press("Channels", BACK);
  await expect(button(page, "Channels")).toHaveCSS("text-decoration-line", "underline");
  await see(page, "General");
  await typist.press("Edit: General");
  await typist.isAt("Edit channel");
  await typist.hears("access is shorter");
  await typist.reach("Save");
  await typist.reach("Name", BACK);
  await typist.key("Escape");
  await typist.isAt("Edit: General");

  await typist.press("Users", BACK);
  await see(page, "Counsel");
  await typist.press("Delete: Counsel");
  await typist.press("Delete user");
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await expect(page.locator("ul.rows")).toBeFocused();

  await typist.press("Questionnaires", BACK);
  await see(page, "Standard questions");
  await typist.press("Edit: Standard questions");
  await see(page, "Add question");
  await typist.press("Move down: What is this about?");
  await typist.isAt("Move down: What is this about?");
  await typist.press("Move up: What is this about?", BACK);
  await see(page, "1. What is this about?");
  await typist.isAt("Move up: What is this about?");
  await typist.press("Add question");
  await typist.isAt("Question");

  await page.locator(":focus").evaluate((element) => element.style.setProperty("outline", "none"));
  expect(await typist.focusFault()).toMatch(/^no ring/);
  await typist.key("Tab");
  await page.evaluate(() => scrollTo(0, 0));
  expect(await typist.focusFault()).toMatch(/^hidden/);
});

test("a view takes the focus and scrolls to its top as it appears, and never after a later key", async ({
  page,
  site,
  staff: _,
}) => {
  async function expectAtTop(title) {
    await expect(page.getByRole("heading", { name: title, level: 1 })).toBeFocused();
    expect(await page.evaluate(() => scrollY)).toBe(0);
  }
  await page.clock.install();
  await beginReport(page, site, "In no time");

  await stopClock(page);
  await page.goBack();
  await expectAtTop("Tell us what you know");
  await press(page, "Start a report");
  await expectAtTop("Your report");

  await page.clock.resume();
  await sendReport(page);
  await page.getByLabel("I have written down").check();
  await stopClock(page);
  await page.goBack();
  await expectAtTop("Tell us what you know");
});

test("the idle lock warns first, and one press keeps the page open", async ({ page, site, staff: _ }) => {
  const { receipt } = await new Caller(site).submit({ summary: "Slowly read" });
  await page.clock.install();
  await returnWith(page, site, receipt);
  await page.getByLabel("Write a comment").fill("Half a thought");
  for (let round = 0; round < 2; round++) {
    await page.clock.fastForward("13:10");
    await press(page.getByRole("dialog", { name: "Are you still there?" }), "Keep it open");
    await expect(page.getByLabel("Write a comment")).toBeFocused();
  }
  await expect(page.getByLabel("Write a comment")).toHaveValue("Half a thought");
});
