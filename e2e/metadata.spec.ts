import { writeFileSync } from "node:fs";
import { join } from "node:path";
import * as openpgp from "openpgp";
import { AUTHOR, draw, pixelsOf, tagged, tellingTags } from "../web/src/files/test-pictures";
import { button, expect, press, see, test } from "./support/fixtures";
import { Person } from "./support/person";
import { filesUnder } from "./support/site";
import { download, pressSend, returnWith, sendFiles, showTab } from "./support/steps/conversation";
import { beginReport, endForm, sendReport } from "./support/steps/form";
import { openReport } from "./support/steps/inbox";

const REMOVE = "Remove hidden details from pictures";
const WORKER = "GET /metadata-worker.js";

const photo = () => tagged(draw("jpeg"));
const attach = (page, name, buffer) => page.locator("input[type=file]").setInputFiles({ name, mimeType: "", buffer });
const requests = (site, route) => site.requests.filter((request) => request.route === route);

function expectCleaned(received, original, format) {
  expect(tellingTags(received, format)).toEqual({ "IFD0:Orientation": 6 });
  expect(received.includes(AUTHOR)).toBe(false);
  expect(pixelsOf(received)).toBe(pixelsOf(original));
}

for (const browserName of ["chromium", "firefox"]) {
  test(`pictures sent from ${browserName} arrive without their details or names`, async ({ page, site, staff }) => {
    const pictures = [
      // Several segments long, and named as what it is not.
      ["jpeg", "file-1.jpg", tagged(draw("jpeg", "+noise Random -quality 98", "1400x1000"))],
      ["png", "file-2.png", tagged(draw("png"))],
      ["webp", "file-3.webp", tagged(draw("webp"))],
    ];
    const pdf = Buffer.from(`%PDF-1.4 /Author (${AUTHOR})`);
    const paths = [...pictures.map(([, , bytes]) => bytes), pdf].map((bytes, index) => {
      const path = join(site.scratch, `${AUTHOR}-${index}.pdf`);
      writeFileSync(path, bytes);
      return path;
    });
    const home = new Person();
    try {
      await home.sitDown(browserName, join(site.scratch, "home"));
      await home.page.goto(site.url);
      await home.press("Start a report");
      await home.type("What is this about?", "Photos");
      await home.type("What happened?", "See them.");
      expect(requests(site, WORKER)).toHaveLength(0);
      await home.attach(...paths);
      await home.see("A file may name its author");
      await home.find(`(//*[text()[contains(., "Hidden details removed")]])[3]`);
      await home.see("Will be sent as file-1.jpg");
      await home.sendReport();
      await home.see("Your report has been sent");
      expect(home.errors).toEqual([]);
      expect(requests(site, WORKER)).toHaveLength(1);
    } finally {
      await home.leave();
    }

    await openReport(page, site, staff.editor.username, "Photos");
    for (const [format, name, original] of pictures) expectCleaned(await download(page, name), original, format);
    expect(await download(page, "file-4.pdf")).toEqual(pdf);
    await expect(page.locator("body")).not.toContainText(AUTHOR);
  });
}

test("a change of mind redoes the upload, finished or not, in a report and in a reply", async ({
  page,
  site,
  staff,
}) => {
  const original = photo();
  await beginReport(page, site, "Second thoughts");
  await attach(page, "evidence.jpg", original);
  await see(page, "ready to send");
  await page.getByLabel(REMOVE).uncheck();
  await page.getByLabel("Replace file names").uncheck();
  await see(page, "Hidden details kept");
  await returnWith(page, site, await sendReport(page));

  site.meddle = (request, forward) => (request.route.includes("/segments/") ? undefined : forward());
  await attach(page, `${AUTHOR}.jpg`, original);
  await page.getByLabel(REMOVE).uncheck();
  await see(page, "Hidden details kept");
  await see(page, "Connection lost");
  await page.getByLabel(REMOVE).check();
  const [laterName] = (await page.locator(".upload").innerText()).match(/file-2-\w{4}\.jpg/);
  site.meddle = (_request, forward) => forward();
  await pressSend(page);
  await expect(page.locator(".upload")).toHaveCount(0);
  await expect.poll(() => filesUnder(`${site.data}/blobs`).length).toBe(2);

  await openReport(page, site, staff.editor.username, "Second thoughts");
  expect(await download(page, "evidence.jpg")).toEqual(original);
  expectCleaned(await download(page, laterName), original, "jpeg");

  await sendFiles(page, { name: "Which door.jpg", buffer: original });
  expectCleaned(await download(page, "Which door.jpg"), original, "jpeg");
});

test("the key that recipients get does not open a first try that the server kept", async ({ page, site, staff }) => {
  const segments = () => site.requests.filter(({ route }) => /^PUT .*segments/.test(route));
  await beginReport(page, site, "Kept");
  // The options appear with the first file, and hold for the next.
  await attach(page, "empty.txt", Buffer.alloc(0));
  await page.getByLabel(REMOVE).uncheck();
  await press(page, "Remove: empty.txt");
  await attach(page, "photo.jpg", photo());
  await see(page, "ready to send");
  await page.getByLabel(REMOVE).check();
  await sendReport(page);
  expect(segments()).toHaveLength(2);

  const [{ enc_body }] = JSON.parse(requests(site, "POST /reports").at(-1).body).files;
  const message = await openpgp.readMessage({ armoredMessage: enc_body });
  const sessionKeys = await openpgp.decryptSessionKeys({ message, decryptionKeys: staff.editor.key });
  const open = async ({ body }) =>
    openpgp.decrypt({ message: await openpgp.readMessage({ binaryMessage: body }), sessionKeys, format: "binary" });
  const [uncleaned, cleaned] = segments();
  expectCleaned(Buffer.from((await open(cleaned)).data), photo(), "jpeg");
  await expect(open(uncleaned)).rejects.toThrow();
});

test("a picture that cannot be cleaned waits for a decision", async ({ page, site, staff }) => {
  const cutShort = photo().subarray(0, -50);
  await beginReport(page, site, "Damaged");
  await attach(page, "cut.jpg", cutShort);
  await see(page, "It is damaged or unusual");
  await endForm(page);
  await see(page, "A picture could not be cleaned, so nothing was sent");
  expect(requests(site, "POST /uploads")).toHaveLength(0);
  await press(page, "Attach with its hidden details");
  await see(page, "Hidden details kept");
  await sendReport(page);
  await openReport(page, site, staff.editor.username, "Damaged");
  expect(await download(page, "file-1.jpg")).toEqual(cutShort);
});

test("a worker that stalls or does not load holds back only its picture", async ({ page, site, staff }) => {
  const original = photo();
  await beginReport(page, site, "Bad line");
  let cutStalled = () => {};
  const stalled = new Promise((resolve) => {
    cutStalled = resolve;
  });
  site.meddle = (request, forward) => (request.route === WORKER ? stalled : forward());
  await attach(page, "stalled.jpg", original);
  await see(page, "Removing hidden details…");
  await press(page, "Cancel: stalled.jpg");
  await attach(page, "notes.txt", Buffer.from("notes"));
  await see(page, "ready to send");

  site.meddle = (request, forward) => (request.route === WORKER ? { status: 502, body: "" } : forward());
  cutStalled();
  await attach(page, "photo.jpg", original);
  await see(page, "Hidden details could not be removed");
  expect(requests(site, "POST /uploads")).toHaveLength(1);
  site.meddle = (_request, forward) => forward();
  await press(page, "Try again");
  await sendReport(page);
  await openReport(page, site, staff.editor.username, "Bad line");
  await showTab(page, "Files");
  await expect(button(page, /^Download: /)).toHaveCount(2);
  expectCleaned(await download(page, "file-3.jpg"), original, "jpeg");
});
