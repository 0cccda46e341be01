import { button, expect, press, see, test } from "./support/fixtures";

const addChannel = (admin, name, recipients) =>
  admin.call("POST /admin/channels", {
    name: { en: name },
    access_days: 30,
    recipient_ids: recipients.map(({ id }) => id),
  });
const block = (page, name) => page.locator("section").filter({ has: page.getByRole("heading", { name }) });

test("a phone shows both ways in without scrolling, and then the site's words or the defaults", async ({
  page,
  site,
  staff: { admin },
}) => {
  async function expectBothInSight() {
    await page.goto(site.url);
    for (const name of ["Start a report", "Check my report"])
      await expect(button(page, name)).toBeInViewport({ ratio: 1 });
    expect((await page.getByRole("banner").boundingBox()).height).toBeLessThanOrEqual(72);
  }
  await page.setViewportSize({ width: 360, height: 640 });
  await expectBothInSight();
  await expect(block(page, "Who reads reports")).toContainText("Counsel and Editor");
  await expect(page.getByText("leave out details that point to you")).toBeHidden();
  await page.getByText("your employer does not control").click();
  await see(page, "leave out details that point to you");

  const [intro, scope] = [{ en: "A long welcome.\n\n".repeat(30) }, { en: "Only **safety**." }];
  await admin.call("PUT /admin/site", { name: "Acme", intro, home_blocks: { scope } });
  await expectBothInSight();
  await expect(block(page, "What belongs here")).toHaveText("What belongs hereOnly safety.");
  await expect(block(page, "Where else to turn")).toContainText("public authority");
});

test("a channel's link leads to that channel, or says that it cannot", async ({ page, site, staff }) => {
  const fraud = await addChannel(staff.admin, "Fraud", [staff.editor]);
  const closed = await addChannel(staff.admin, "Unstaffed", []);
  await page.goto(`${site.url}#channel=${fraud.id}`);
  await expect(block(page, "Who reads reports")).toContainText("Editor");
  await expect(block(page, "Who reads reports")).not.toContainText("Counsel");
  await press(page, "Start a report");
  await expect(page.locator(".step-progress")).toHaveText("FraudStep 1 of 2");
  await see(page, "will be encrypted for Editor.");

  for (const id of [closed.id, "0".repeat(32)]) {
    await page.goto(`${site.url}#channel=${id}`);
    await see(page, "is closed, or no longer exists");
    await press(page, "Start a report");
    await expect(page.getByRole("heading", { level: 1 })).toHaveText("What is your report about?");
  }
});
