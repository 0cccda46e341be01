import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as openpgp from "openpgp";
import { Caller, PASSWORD, sha256 } from "./support/api";
import { button, choosePassword, expect, press, see, signIn, test } from "./support/fixtures";
import { SlowLink } from "./support/link";
import { BINARY, DEFAULT_PASSWORD, filesUnder } from "./support/site";
import { download, showTab } from "./support/steps/conversation";
import { attachFiles, beginReport, endForm, sendReport, shownReceipt, trySending } from "./support/steps/form";
import { openReport } from "./support/steps/inbox";

const MiB = 2 ** 20;

async function attach(page, size) {
  const buffer = randomBytes(size);
  await attachFiles(page, { name: "a.zip", buffer });
  return buffer;
}

const requests = (site, pattern) => site.requests.filter(({ route }) => pattern.test(route));
const segmentNumber = ({ route }) => Number(route.match(/^PUT .*segments\/(\d+)$/)?.[1]);

const problem = (status, code, more = {}) => ({
  status,
  headers: { "content-type": "application/problem+json" },
  body: JSON.stringify({ status, code, ...more }),
});

/** Sends the report, and checks with the second client that its file is content. */
async function expectDelivered(page, editor, content, send = trySending) {
  await send(page);
  await shownReceipt(page);
  const [{ id }] = (await editor.call("GET /reports")).reports;
  const [file] = (await editor.call(`GET /reports/${id}`)).files;
  const message = await openpgp.readMessage({ armoredMessage: file.enc_body });
  const sessionKeys = await openpgp.decryptSessionKeys({ message, decryptionKeys: editor.key });
  const parts = [];
  for (const [number, digest] of (await editor.open(file.enc_body)).segments.entries()) {
    const binaryMessage = await editor.call(`GET /reports/${id}/files/${file.id}/segments/${number}`);
    expect(sha256(binaryMessage)).toBe(digest);
    const segment = await openpgp.readMessage({ binaryMessage });
    parts.push((await openpgp.decrypt({ message: segment, sessionKeys, format: "binary" })).data);
  }
  expect(sha256(Buffer.concat(parts))).toBe(sha256(content));
}

test("a file goes up and comes down whole over a slow link that drops at 60%", async ({ page, site, staff }) => {
  const link = await new SlowLink().start(site.url);
  try {
    await page.addInitScript(() => Object.defineProperty(navigator, "hardwareConcurrency", { value: 2 }));
    await beginReport(page, link, "Over Tor");
    expect(page.workers()).toHaveLength(1);
    link.failAfter("up", 0.6 * 12 * MiB);
    const content = await attach(page, 12 * MiB);
    await see(page, "Connection lost");
    link.down = false;
    await see(page, "ready to send");
    expect(requests(site, /^POST \/uploads/)).toHaveLength(1);
    expect(requests(site, /crypto-worker\.js/)).toHaveLength(2);
    await expect.poll(() => page.workers().length).toBe(1);
    await sendReport(page);
    await page.getByLabel("I have written down").check();

    await openReport(page, link, staff.editor.username, "Over Tor");
    link.failAfter("down", 0.6 * 12 * MiB);
    const saving = download(page, "file-1.zip");
    await expect.poll(() => link.down).toBe(true);
    link.down = false;
    expect(sha256(await saving)).toBe(sha256(content));
    await expect.poll(() => page.workers().length).toBe(1);
  } finally {
    link.stop();
  }
});

test("a full disk is shown, and trying again sends only what is missing", async ({ page, site, staff }) => {
  await beginReport(page, site, "No room");
  let trouble = problem(507, "disk_full");
  site.meddle = async (request, forward) => {
    // The server keeps each segment that the page is told it did not, so those arrive twice.
    const reply = await forward();
    return trouble && segmentNumber(request) >= 6 ? trouble : reply;
  };
  const content = await attach(page, 8 * MiB);
  await see(page, "run out of space");
  await endForm(page);
  await see(page, "A file has not been uploaded");
  trouble = problem(413, "too_many_uploads");
  await press(page.locator(".upload"), "Try again");
  await see(page, "too many files right now");
  trouble = undefined;
  await press(page.locator(".upload"), "Try again");
  await see(page, "ready to send");

  expect(requests(site, /^(POST|DELETE) \/uploads/)).toHaveLength(1);
  // Segment 6 cannot have begun before three others were confirmed.
  const tries = [0, 1, 2, 3, 4, 5].map((n) => site.requests.filter((request) => segmentNumber(request) === n).length);
  expect(tries.filter((count) => count === 1).length).toBeGreaterThanOrEqual(3);
  await expectDelivered(page, staff.editor, content);
});

test("an upload outlasts the page's stall limit and the server's day", async ({ page, site, staff }) => {
  await page.clock.install();
  await beginReport(page, site, "Very slow");
  // Like `letterlock connect`, the proxy takes a whole request at once, and then nothing is heard.
  const held = [];
  site.meddle = (request, forward) =>
    segmentNumber(request) >= 0 ? new Promise((answer) => held.push(() => answer(forward()))) : forward();
  const content = await attach(page, 100_000);
  await expect.poll(() => held.length).toBe(1);
  await see(page, "100 kB of 100 kB");
  await page.clock.fastForward(100_000);
  await expect.poll(() => held.length).toBe(2);
  await see(page, "100 kB of 100 kB");
  await page.clock.fastForward(100_000);
  held[1]();
  await see(page, "ready to send");
  expect(held).toHaveLength(2);

  await press(page, "Remove: a.zip");
  site.meddle = (request, forward) => (segmentNumber(request) >= 0 ? undefined : forward());
  await page.locator("input[type=file]").setInputFiles({ name: "a.zip", mimeType: "", buffer: content });
  await see(page, "Connection lost");
  site.sql("UPDATE uploads SET touched_at = touched_at - 172800");
  await site.restart();
  await expect.poll(() => site.sql("SELECT count(*) FROM uploads")).toBe("0");
  site.meddle = (_request, forward) => forward();
  await see(page, "ready to send");
  await expectDelivered(page, staff.editor, content);
});

test("an upload shows its speed and the time left", async ({ page, site, staff: _ }) => {
  await page.clock.install();
  await beginReport(page, site, "How long");
  const held = [];
  site.meddle = (request, forward) =>
    segmentNumber(request) >= 0 ? new Promise((answer) => held.push(() => answer(forward()))) : forward();
  await attach(page, 9 * MiB);
  await see(page, "4.2 MB of 9.4 MB");
  await expect.poll(() => held.length).toBe(4);
  await page.clock.fastForward(40_000);
  held[0]();
  await see(page, /5.2 MB of 9.4 MB, at [\d.]+ kB a second\. About \d+ (seconds|minutes?) left\./);
});

test("proofs of rising cost are solved unprompted, and a full disk leaves a report unconfirmed", async ({
  page,
  site,
  staff,
}) => {
  await beginReport(page, site, "In a flood");
  const demands = { "POST /uploads": 0, "POST /reports": 0 };
  let full = true;
  site.meddle = async (request, forward) => {
    if (!(request.route in demands)) return forward();
    if (demands[request.route] < 8) {
      const difficulty = ++demands[request.route] >> 1;
      return problem(429, "proof_needed", { challenge: `c${demands[request.route]}`, difficulty });
    }
    delete request.headers["letterlock-proof"];
    const reply = await forward();
    return full && request.route === "POST /reports" ? problem(507, "disk_full") : reply;
  };
  const content = await attach(page, 1000);
  await trySending(page);
  await see(page, "run out of space");
  await see(page, "We cannot tell yet whether your report arrived");
  expect(requests(site, /^POST \/reports/)[7].headers["letterlock-proof"]).toMatch(/^c7:\d+$/);
  full = false;
  await expectDelivered(page, staff.editor, content, () => press(page, "Try again"));
  expect((await staff.editor.call("GET /reports")).reports).toHaveLength(1);
});

test("a file too large for a browser points to letterlock fetch", async ({ page, site, staff }) => {
  const whistleblower = new Caller(site);
  // Only the signed item says how large the file is.
  const seal = whistleblower.seal.bind(whistleblower);
  const claim = { size: 2048 * MiB, segments: Array(2048).fill(sha256("")) };
  whistleblower.seal = (place, body, ...rest) =>
    seal(place, place.kind === "file" ? { ...body, ...claim } : body, ...rest);
  await whistleblower.submit({ summary: "Huge" }, { files: [{ name: "a.zip", buffer: randomBytes(10) }] });
  await openReport(page, site, staff.editor.username, "Huge");
  await showTab(page, "Files");
  await see(page, /too large to save in a browser.*letterlock fetch/);
  await expect(button(page, /^Download/)).toHaveCount(0);
  await press(page, /^Export/);
  await page.getByRole("dialog").locator("button[type=submit]").click();
  await see(page, /too large to export in a browser.*letterlock fetch/);
  expect(requests(site, /^GET .*segments/)).toEqual([]);
});

test.describe("on a modern site", () => {
  test.use({ serveFlags: "--profile modern" });

  test("letterlock fetch opens the browser's whole segments", async ({ page, site }) => {
    const admin = await new Caller(site).claim("admin");
    await admin.call("POST /admin/users", { username: "editor", name: "Editor", role: "recipient" });
    await signIn(page, site, "editor", DEFAULT_PASSWORD);
    await choosePassword(page, PASSWORD);
    await see(page, "Inbox");
    await beginReport(page, site, "For the command line");
    const content = await attach(page, 2 * MiB + 1);
    await sendReport(page);
    const versions = requests(site, /^PUT .*segments/).map(({ body }) => body[6]);
    expect(versions).toEqual([2, 2, 2]);
    const [out, password] = ["out", "password"].map((name) => join(site.scratch, name));
    writeFileSync(password, PASSWORD);
    execFileSync(BINARY, ["fetch", site.direct, "--user", "editor", "--out", out, "--password-file", password]);
    expect(sha256(readFileSync(filesUnder(out).find((path) => path.endsWith("file-1.zip"))))).toBe(sha256(content));
  });
});
