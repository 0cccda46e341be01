import { writeFileSync } from "node:fs";
import { Caller, PASSWORD } from "./support/api";
import { button, expect, press, see, signIn, stopClock, test } from "./support/fixtures";
import { Typist } from "./support/keyboard";
import { returnWith } from "./support/steps/conversation";
import { beginReport, sendReport, shownReceipt } from "./support/steps/form";
import { titles } from "./support/steps/inbox";

// So small that pages and dialogs scroll under their sticky parts.
test.use({ viewport: { width: 375, height: 520 } });

const BACK = "Shift+Tab";

async function chooseFile(typist, name, content) {
  const path = test.info().outputPath(name);
  writeFileSync(path, content);
  const [chooser] = await Promise.all([typist.page.waitForEvent("filechooser"), typist.key("Enter")]);
  await chooser.setFiles(path);
}

/** Goes back to the phone's menu, opens it and chooses a page. */
async function goTo(typist, name) {
  await typist.press("Menu", BACK);
  await typist.press(name);
  await expect(typist.page.getByRole("heading", { name, level: 1 })).toBeFocused();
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
  await typist.reach("Answers");
  await typist.reach("Files", "ArrowRight");
  await typist.press("Download: file-1.bin");
  await typist.isAt("Save this file?");
  await typist.press("Cancel");
  await typist.isAt("Download: file-1.bin");
  await typist.reach("Files", BACK);
  await typist.reach("Conversation", "ArrowLeft");
  await typist.press("Internal note");
  await typist.type("Write a note", "Among ourselves.");
  await typist.press("Save internal note");
  await see(page.locator(".thread"), "Among ourselves.");
  await typist.press("Everyone", BACK);
  await expect(page.locator(":focus")).toHaveAttribute("aria-pressed", "true");
  await typist.type("Write a comment", "Thank you.");
  await typist.press("Send to the whistleblower");
  await see(page.locator(".thread"), "Thank you.");
  await typist.hears("Sent.");

  await page.goto(site.url);
  await typist.isAt("Tell us what you know");
  await typist.press("Check my report");
  await typist.type("Your receipt", "0".repeat(16));
  await typist.press("Open my report");
  await expectRefusal(typist, "Your receipt", /No report has this receipt/);
  await typist.key("ControlOrMeta+a");
  await page.keyboard.type(receipt);
  await typist.key("Enter");
  await see(page, "Thank you.");
  await typist.press("Check for replies");
  await typist.hears("No new replies.");
  await typist.press("Only Editor");
  await typist.type("Write a private message", "For you alone.");
  await typist.press("Send");
  await expect(page.locator(".thread > li").last()).toHaveText(/For you alone.*Private: only you and Editor/);
  await expect(page.getByText("Among ourselves.")).toHaveCount(0);
});

for (const [screen, width] of Object.entries({ phone: 375, desktop: 1280 })) {
  test(`the inbox's table, a report's tabs and its More menu work by keyboard on a ${screen}`, async ({
    page,
    site,
    staff: _,
  }) => {
    const cases = Array.from({ length: 12 }, (_, index) => `Case ${String.fromCharCode(65 + index)}`);
    for (const summary of cases) await new Caller(site).submit({ summary });
    const typist = await new Typist().sitDown(page);
    await page.setViewportSize({ width, height: 520 });
    await signIn(page, site, "editor");
    await typist.isAt("Inbox");
    await expect(titles(page)).toHaveText(cases.toReversed());

    // The bar of a selection lies over the rows, and must not cover the one that has the focus.
    await typist.reach("Select No. 12");
    await typist.key("Space");
    await typist.reach("Case A");
    await typist.reach("Case L", "k");
    await typist.reach("Case B", "j");
    await typist.key("x");
    await see(page, "2 selected");
    await typist.key("?");
    await typist.isAt("Keyboard shortcuts");
    await typist.key("Escape");
    await typist.isAt("Case B");
    await typist.key("Enter");
    await expect(page.getByRole("heading", { name: "Case B" })).toBeFocused();

    await typist.press("More");
    await typist.reach("Delete report");
    await typist.key("Escape");
    await typist.isAt("More");
    await expect(page.locator(":focus")).toHaveAttribute("aria-expanded", "false");
    await typist.key("Enter");
    await typist.press("Delete report");
    await typist.isAt("Delete this report?");
    await typist.key("Escape");
    await typist.isAt("More");

    await typist.reach("Answers");
    for (const [key, name] of [
      ["End", "History"],
      ["ArrowLeft", "Files"],
      ["Home", "Answers"],
      ["ArrowRight", "Conversation"],
    ]) {
      await typist.key(key);
      await typist.isAt(name);
      await expect(page.getByRole("tabpanel", { name })).toBeVisible();
    }
    await typist.press("Back to inbox", BACK);
    await typist.isAt("Case B");
    await typist.key("/");
    await typist.isAt("Search");
  });
}

test("in forced colours, the focus stays in sight through long dialogs, moved rows and removed ones", async ({
  page,
  site,
  staff: _,
}) => {
  const typist = await new Typist().sitDown(page);
  await page.emulateMedia({ forcedColors: "active" });
  await signIn(page, site, "admin");
  await typist.isAt("Overview");
  await goTo(typist, "Channels");
  await typist.press("Menu", BACK);
  await expect(button(page, "Channels")).toHaveCSS("text-decoration-line", "underline");
  await typist.reach("Sign out");
  await typist.key("Escape");
  await typist.isAt("Menu");
  await expect(button(page, "Channels")).toBeHidden();
  // The page that is on show already is not drawn again.
  await typist.key("Enter");
  await typist.press("Channels");
  await expect(page.getByRole("heading", { name: "Channels", level: 1 })).toBeFocused();
  await see(page, "General");
  await typist.press("Edit: General");
  await typist.isAt("Edit channel");
  await typist.hears("access is shorter");
  await typist.reach("Save");
  await typist.reach("Name", BACK);
  await typist.key("Escape");
  await typist.isAt("Edit: General");

  await goTo(typist, "Users");
  await see(page, "Counsel");
  await typist.press("More: Counsel");
  await typist.press("Delete");
  await see(page, "No report or identity will be lost");
  await typist.press("Delete user");
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await expect(page.locator("tbody")).toBeFocused();

  await goTo(typist, "Questionnaires");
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
  await press(page, "Continue");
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
