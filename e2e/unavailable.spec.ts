import { Caller } from "./support/api";
import { button, expect, press, saved, see, test, textFile } from "./support/fixtures";
import { pollNow, returnWith, showTab } from "./support/steps/conversation";
import { openReport } from "./support/steps/inbox";

const GONE = "This report has been deleted, or you no longer have access to it";

test("a report that is revoked or deleted while it is open says so, and its file is not called altered", async ({
  page,
  context,
  site,
  staff,
}) => {
  const { reportID, receipt } = await new Caller(site).submit(
    { summary: "Going" },
    { files: [textFile("a.txt", "a")] },
  );
  const visitor = await context.newPage();
  await returnWith(visitor, site, receipt);
  await openReport(page, site, "editor", "Going");
  await showTab(page, "Files");
  // An open dialog holds the polls back, so that the download is the first to find out.
  await press(page, "Download: a.txt");
  await staff.counsel.call(`DELETE /reports/${reportID}/recipients/${staff.editor.id}`);
  await press(page, "Save file");
  await see(page, GONE);
  await expect(page.getByText("has been altered")).toHaveCount(0);
  await pollNow(page);
  await expect(page.getByRole("heading", { name: "Going" })).toHaveCount(0);
  await see(page, GONE);

  await staff.counsel.call(`DELETE /reports/${reportID}`);
  await pollNow(visitor);
  await see(visitor, "Your report may have been deleted");
});

test("a preview blames the browser if that blocks media, and the file only if not", async ({
  page,
  browser,
  site,
  staff: _,
}) => {
  await new Caller(site).submit({ summary: "Recorded" }, { files: [textFile("call.mp3", "no sound")] });
  async function preview(reader) {
    await openReport(reader, site, "editor", "Recorded");
    await showTab(reader, "Files");
    await press(reader, "Preview: call.mp3");
  }
  await preview(page);
  await see(page, "it is not what its name says");

  // Tor Browser's Safer level has NoScript add this policy to every page.
  site.meddle = async (_request, forward) => {
    const reply = await forward();
    reply.headers["content-security-policy"] = [reply.headers["content-security-policy"] ?? "", "media-src http:"];
    return reply;
  };
  const safer = await browser.newPage();
  await preview(safer);
  await see(safer, "Your browser blocks sound and video");
  await expect(safer.getByText("not what its name says")).toHaveCount(0);
  await button(safer.getByRole("dialog"), "Download").click();
  expect(String((await saved(safer, () => press(safer, "Save file"))).bytes)).toBe("no sound");
  await safer.close();
});
