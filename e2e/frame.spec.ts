// What every page gets from the frame around it: addresses, actions that tell the truth, and drafts.

import { draw } from "../web/src/files/test-pictures";
import { Caller } from "./support/api";
import { overflows } from "./support/barriers";
import { button, confirm, expect, press, see, test, typeCredentials } from "./support/fixtures";
import { inLanguage } from "./support/looks";
import { compose } from "./support/steps/conversation";
import { chooseFromMore } from "./support/steps/desk";
import { typeReceipt } from "./support/steps/form";
import { openReport } from "./support/steps/inbox";

const toasts = (page) => page.locator(".toasts");

test("a report's address survives signing in, with its pin, and Back retraces the pages", async ({
  page,
  site,
  staff: _,
}) => {
  const { reportID } = await new Caller(site).submit({ summary: "Linked to" });
  await page.goto(`${site.url}staff#at=inbox/${reportID}/history`);
  await typeCredentials(page, "editor");
  await expect(page.getByRole("heading", { name: "Linked to" })).toBeVisible();
  await expect(page.getByRole("tab", { name: "History" })).toHaveAttribute("aria-selected", "true");
  await expect(page.getByRole("navigation", { name: "Pages" })).toContainText("Editor");

  await page.setViewportSize({ width: 360, height: 640 });
  await expect(button(page, "Statistics")).toBeHidden();
  await press(page, "Menu");
  await press(page, "Statistics");
  await expect(page).toHaveURL(/#at=statistics$/);
  await expect(button(page, "Statistics")).toBeHidden();
  await page.goBack();
  await expect(page.getByRole("heading", { name: "Linked to" })).toBeVisible();

  await page.goto(`${site.url}staff#key=${"0".repeat(40)}&at=users`);
  await expect(page.getByRole("heading", { name: "Inbox", level: 1 })).toBeVisible();
  await press(page, "Menu");
  await press(page, "Account");
  await expect(page).toHaveURL(/#key=0{40}&at=account$/);
});

test("a dialog that is left stops its work, and a failure follows the person to the next page", async ({
  page,
  site,
  staff,
}) => {
  const { reportID } = await new Caller(site).submit({ summary: "Half done" });
  await openReport(page, site, "editor", "Half done");
  const isDeletion = ({ route }) => route.startsWith("DELETE /reports");
  site.meddle = (request, forward) => (isDeletion(request) ? undefined : forward());
  await chooseFromMore(page, "Delete report");
  await press(page, "Delete for everyone");
  await expect.poll(() => site.requests.some(isDeletion)).toBe(true);
  await page.goBack();
  await see(toasts(page), /did not finish\. Stopped\..*cannot tell/);
  await press(toasts(page), "Close");

  site.meddle = (_, forward) => forward();
  await press(page, /Half done/);
  await chooseFromMore(page, "Delete report");
  expect((await staff.editor.call(`GET /reports/${reportID}`)).id).toBe(reportID);
  await confirm(page, "Delete for everyone");
  await see(page, "No reports yet");
  await expect(toasts(page)).not.toContainText(/too late|did not finish/);
});

test("drafts wait through the lock for their own author, are listed, and go only when asked", async ({
  page,
  site,
  staff: _,
}) => {
  await new Caller(site).submit({ summary: "Thought over" });
  await page.clock.install();
  await openReport(page, site, "editor", "Thought over");
  // More than one item can hold.
  const long = '"Quoted" '.repeat(100_000);
  await compose(page, "");
  // Typing it would take the browser minutes.
  await page.getByLabel("Write a comment").evaluate((field, value) => {
    Object.assign(field, { value }).dispatchEvent(new Event("input"));
  }, long);
  await press(page, "Statistics");
  await expect(button(page, "1 draft")).toBeVisible();

  await page.clock.fastForward("16:00");
  await typeCredentials(page, "counsel");
  await expect(button(page, "Account")).toBeVisible();
  await expect(button(page, "1 draft")).toHaveCount(0);
  await press(page, "Sign out");
  await typeCredentials(page, "editor");

  await press(page, "Sign out");
  await see(page.getByRole("dialog"), "No. 1");
  await confirm(page, "Cancel");
  await press(page, "1 draft");
  await confirm(page, /^Continue: No\. 1/);
  await page.getByRole("tab", { name: "Conversation" }).click();
  expect((await page.getByLabel("Write a comment").inputValue()) === long).toBe(true);
  await press(page, "Inbox");
  await press(page, "1 draft");
  await confirm(page, /^Discard: No\. 1/);
  await press(page, "Sign out");
  await see(page, "Staff sign-in");
});

test("the page of a sent report loads only when it is needed, and again after a failure", async ({
  page,
  site,
  staff: _,
}) => {
  const { receipt } = await new Caller(site).submit({ summary: "Come back" });
  const isOwnFile = ({ route }) => route.startsWith("GET /own");
  await page.goto(site.url);
  await see(page, "Start a report");
  expect(site.requests.filter(isOwnFile)).toEqual([]);
  site.meddle = (request, forward) => (request.route.startsWith("GET /own-") ? undefined : forward());
  await typeReceipt(page, receipt);
  await see(page, "could not be loaded");
  site.meddle = (_, forward) => forward();
  await press(page, "Open my report");
  await see(page, "Your receipt works until");
});

test("the header is one row, even with a wide logo and a long name", async ({ page, site, staff }) => {
  await staff.admin.call("PUT /admin/logo", draw("png", "", "600x64"));
  await staff.admin.call("PUT /admin/site", { name: "Hinweisgebermeldestelle der Stadtwerke und Verkehrsbetriebe" });
  await page.goto(site.url);
  await expect(page.locator(".logo")).toHaveJSProperty("naturalWidth", 600);
  for (const width of [320, 360, 1366]) {
    await page.setViewportSize({ width, height: 640 });
    for (const tag of ["de", "ru", "ar"]) {
      await inLanguage(page, tag, async () => {
        expect((await page.locator("header").boundingBox()).height, `${tag} at ${width}`).toBeLessThanOrEqual(72);
        expect(await overflows(page)).toEqual([]);
      });
    }
  }
});
