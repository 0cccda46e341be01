import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { Caller } from "./support/api";
import { button, confirm, expect, press, saved, see, signIn, test, textFile } from "./support/fixtures";
import { withGnuPG } from "./support/gnupg";
import { filesUnder } from "./support/site";
import { showTab } from "./support/steps/conversation";
import { openReport } from "./support/steps/inbox";

function unzip(site, archive) {
  const [path, folder] = [join(site.scratch, "export.zip"), join(site.scratch, "a", "unpacked")];
  writeFileSync(path, archive);
  execFileSync("mkdir", ["-p", folder]);
  execFileSync("unzip", ["-q", path, "-d", folder], { env: { ...process.env, LC_ALL: "C.UTF-8" } });
  return {
    folder,
    names: filesUnder(join(site.scratch, "a"))
      .map((file) => relative(folder, file))
      .sort(),
  };
}

async function exportReport(page) {
  await press(page, "Export");
  return saved(page, () => press(page, "Save export"));
}

test("an export opens whatever its files are called, and a damaged one does not stop it", async ({
  page,
  site,
  staff: _,
}) => {
  const names = [
    "broken.txt",
    "отчёт.txt",
    "تقرير.txt",
    "🔒.txt",
    "same.txt",
    "SAME.txt",
    "CON",
    "../x",
    "/etc/x",
    "..\\..\\y",
  ];
  const markup = '</dd><script>document.title="ran"</script><img src=x>';
  const whistleblower = await new Caller(site).submit(
    { summary: "Odd names", description: markup },
    { files: names.map((name) => textFile(name, `in ${name}`)) },
  );
  await whistleblower.comment(whistleblower.reportID, "A comment");
  site.sql("DELETE FROM segments WHERE upload_id = (SELECT upload_id FROM items WHERE sequence = 2)");
  await openReport(page, site, "editor", "Odd names");
  const { bytes } = await exportReport(page);
  await see(page, "without the damaged files");

  const { folder, names: unpacked } = unzip(site, bytes);
  const record = JSON.parse(readFileSync(join(folder, "report.json")));
  const files = record.files.slice(1);
  expect(unpacked).toEqual(["report.html", "report.json", ...files.map(({ path }) => path)].sort());
  expect(files.map(({ path }) => path.replace("files/", ""))).toEqual([
    "отчёт.txt",
    "تقرير.txt",
    "🔒.txt",
    "same.txt",
    "SAME (2).txt",
    "_CON",
    "_x",
    "_etc_x",
    "_.._y",
  ]);
  for (const { name, path } of files) expect(readFileSync(join(folder, path), "utf8")).toBe(`in ${name}`);
  expect(record).toMatchObject({ answers_by_id: { description: markup }, comments: [{ text: "A comment" }] });

  await page.goto(`file://${folder}/report.html`);
  for (const text of [markup, "A comment", "A damaged file, which was left out"]) await see(page, text);
  await expect(page.locator("script, img")).toHaveCount(0);
});

test("on a slow link, an export waits until it can say whether it is encrypted", async ({ page, site, staff: _ }) => {
  await new Caller(site).submit({ summary: "Slow" });
  await openReport(page, site, "editor", "Slow");
  const release = site.hold(/external-key/);
  await press(page, "Export");
  await expect(button(page, "Save export")).toBeDisabled();
  release();
  await see(page, "on this device unencrypted");
  expect((await saved(page, () => press(page, "Save export"))).name).toBe("report-1.zip");
});

test("a cancelled export is not logged as done, and the next has what arrived meanwhile", async ({
  page,
  site,
  staff: _,
}) => {
  const whistleblower = await new Caller(site).submit({ summary: "Growing" }, { files: [textFile("a.txt", "a")] });
  const logged = () => site.sql("SELECT action FROM events WHERE action LIKE '%export%' ORDER BY id").split("\n");
  await openReport(page, site, "editor", "Growing");
  const release = site.hold(/segments/);
  await press(page, "Export");
  await press(page, "Save export");
  await expect.poll(() => site.requests.some(({ route }) => route.includes("/segments/"))).toBe(true);
  await confirm(page, "Cancel");
  release();
  await expect.poll(logged).toEqual(["export_started", "export_stopped"]);

  await press(page, "Export");
  await whistleblower.comment(whistleblower.reportID, "Written after the page was opened");
  const { bytes } = await saved(page, () => press(page, "Save export"));
  expect(readFileSync(join(unzip(site, bytes).folder, "report.html"), "utf8")).toContain("Written after the page");
  await expect.poll(logged).toEqual(["export_started", "export_stopped", "export_started", "report_exported"]);
});

for (const algorithm of ["default", "future-default"]) {
  test(`an export encrypted to a ${algorithm} GnuPG key opens with GnuPG`, async ({ page, site, staff: _ }) => {
    const buffer = randomBytes(2.5 * 2 ** 20);
    await new Caller(site).submit({ summary: "For the safe" }, { files: [{ name: "big.bin", buffer }] });
    await withGnuPG(site, async (gpg) => {
      gpg(["--quick-generate-key", "Offline machine", algorithm]);
      await signIn(page, site, "editor");
      await press(page, "Account");
      await expect(button(page, "Choose a public key file")).toBeVisible();
      const pick = (content) =>
        page.locator("input[type=file]").setInputFiles({ name: "key", mimeType: "", buffer: content });
      await pick(gpg(["--armor", "--export-secret-keys"]).bytes);
      await see(page, "That is a private key");
      expect(site.requests.map(({ route }) => route)).not.toContain("PUT /me/external-key");
      // As a Windows shell redirects it, or as a binary file.
      const armored = Buffer.from(`\ufeff${gpg(["--armor", "--export"]).text.replaceAll("\n", "\r\n")}`, "utf16le");
      await pick(algorithm === "default" ? armored : gpg(["--export"]).bytes);
      await see(page, "Offline machine");

      await openReport(page, site, "editor", "For the safe");
      await press(page, "Export");
      await see(page, "Encrypt it to my PGP key");
      const { name, bytes } = await saved(page, () => press(page, "Save export"));
      expect([name, bytes.includes("For the safe")]).toEqual(["report-1.zip.gpg", false]);
      const { folder } = unzip(site, gpg(["--decrypt"], bytes).bytes);
      expect(readFileSync(join(folder, "files/big.bin")).equals(buffer)).toBe(true);
    });
  });
}

function silentWave() {
  const wave = Buffer.alloc(8044, 128);
  wave.write("RIFF....WAVEfmt \x10\0\0\0\x01\0\x01\0\x40\x1f\0\0\x40\x1f\0\0\x01\0\x08\0data\x40\x1f\0\0", "latin1");
  wave.writeUInt32LE(8036, 4);
  return wave;
}

const recordVideo = (page) =>
  page.evaluate(async () => {
    const canvas = Object.assign(document.createElement("canvas"), { width: 32, height: 24 });
    const recorder = new MediaRecorder(canvas.captureStream(), { mimeType: "video/webm" });
    const painting = setInterval(() => canvas.getContext("2d").fillRect(0, 0, 32, 24), 20);
    const parts = [];
    recorder.start(100);
    await new Promise((enough) => {
      recorder.ondataavailable = ({ data }) => parts.push(data) > 3 && enough();
    });
    clearInterval(painting);
    return [...new Uint8Array(await new Blob(parts).arrayBuffer())];
  });

test("pictures, sound, video and text are previewed, and HTML and SVG never are", async ({ page, site, staff: _ }) => {
  const svg = Buffer.from(
    '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><script>alert(1)</script></svg>',
  );
  const files = [
    { name: "photo.PNG", buffer: await page.screenshot({ clip: { x: 0, y: 0, width: 7, height: 5 } }) },
    { name: "call.wav", buffer: silentWave() },
    { name: "clip.webm", buffer: Buffer.from(await recordVideo(page)) },
    { name: "notes.txt", mimeType: "text/html", buffer: Buffer.from("\ufeff<b>Grüße</b>", "utf16le") },
    { name: "disguised.png", mimeType: "image/svg+xml", buffer: svg },
    { name: "drawing.svg", mimeType: "image/svg+xml", buffer: svg },
    { name: "page.html", mimeType: "text/html", buffer: svg },
  ];
  await new Caller(site).submit({ summary: "To look at" }, { files });
  await openReport(page, site, "editor", "To look at");
  await showTab(page, "Files");
  const downloads = [];
  page.on("download", (download) => downloads.push(download));
  const dialog = page.getByRole("dialog");
  const checks = {
    "photo.PNG": () => expect(dialog.locator("img")).toHaveJSProperty("naturalWidth", 7),
    "call.wav": () => expect(dialog.locator("audio")).toHaveJSProperty("duration", 1),
    "clip.webm": () => expect(dialog.locator("video")).toHaveJSProperty("videoWidth", 32),
    "notes.txt": () => see(dialog, "<b>Grüße</b>"),
    "disguised.png": () => see(dialog, "cannot show the file"),
  };
  await expect(button(page, /^Preview: /)).toHaveCount(Object.keys(checks).length);
  for (const [name, check] of Object.entries(checks)) {
    await press(page, `Preview: ${name}`);
    await check();
    await press(page, "Close");
  }
  expect(downloads).toEqual([]);
});
