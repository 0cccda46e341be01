import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Caller, PASSWORD } from "./support/api";
import { expect, see, test, textFile } from "./support/fixtures";
import { BINARY, filesUnder, leaks } from "./support/site";
import { download, returnWith } from "./support/steps/conversation";
import { openReport } from "./support/steps/inbox";

const letterlock = (...args) =>
  new Promise((resolve) => {
    execFile(BINARY, args, (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }));
  });

function scratchFile(site, name, content) {
  writeFileSync(join(site.scratch, name), content);
  return join(site.scratch, name);
}

const asNotepad = (text) => Buffer.from(`\ufeff${text}\r\n`, "utf16le");

function submit(site, ...more) {
  const answers = { summary: "Сброс отходов", description: "Barrels by the river", source: "told" };
  const file = scratchFile(site, "answers.json", asNotepad(JSON.stringify(answers)));
  return letterlock("submit", site.url, "--answers", file, ...more);
}

test("verify passes the real server and names a changed script", async ({ site }) => {
  expect(await letterlock("verify", site.url)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("picks its victims"),
  });
  site.meddle = async ({ route }, forward) => {
    const reply = await forward();
    return route === "GET /staff.js" && !reply.headers["content-encoding"] ? { ...reply, body: "changed" } : reply;
  };
  const { code, stdout } = await letterlock("verify", site.url);
  expect(stdout).toMatch(/^\/staff\.js: content \(identity\) has SHA-256 \w+ instead of \w+\n$/);
  expect(code).toBe(1);
});

test("a submitted report survives lost replies, and opens in the browser", async ({ page, site, staff }) => {
  const seen = new Set();
  site.meddle = async ({ route }, forward) => {
    const reply = await forward();
    if (route.startsWith("GET") || seen.has(route)) return reply;
    seen.add(route);
  };
  const bytes = randomBytes(2_500_000);
  const { code, stdout } = await submit(site, "--file", scratchFile(site, "Annas-samples.bin", bytes));
  expect(code).toBe(0);
  expect(site.requests.filter(({ route }) => route === "POST /reports")).toHaveLength(2);
  const { reports } = await staff.editor.call("GET /reports");
  expect(reports).toHaveLength(1);
  const { files, enc_answers } = await staff.editor.call(`GET /reports/${reports[0].id}`);
  expect((await staff.editor.open(enc_answers)).evidence).toEqual([files[0].id]);
  expect(leaks(["Barrels by the river", "Annas-samples"], site.exposure())).toEqual([]);

  site.meddle = (_request, forward) => forward();
  await openReport(page, site, "editor", "Сброс отходов");
  await see(page, "Someone told me");
  expect((await download(page, "file-1.bin")).equals(bytes)).toBe(true);
  await returnWith(page, site, stdout.replace("Receipt: ", "").trim());
});

test("submit keeps the receipt of an unconfirmed report, and gives none for a refused one", async ({ site, staff }) => {
  site.meddle = async ({ route }, forward) => {
    const reply = await forward();
    return route === "POST /reports" ? { status: 200, body: "<h1>Welcome to the hotel's Wi-Fi</h1>" } : reply;
  };
  const unconfirmed = await submit(site);
  expect(unconfirmed.stderr).toContain("did not confirm");
  expect(unconfirmed.code).toBe(1);
  const { reportID } = await new Caller(site).signInByReceipt(unconfirmed.stdout.replace(/Receipt:|\s/g, ""));
  expect((await staff.editor.call("GET /reports")).reports[0].id).toBe(reportID);

  const body = JSON.stringify({ code: "channel_closed", detail: "Closed\u001b[2J" });
  site.meddle = ({ route }, forward) => (route === "POST /reports" ? { status: 409, body } : forward());
  const refused = await submit(site);
  expect(refused.stderr).toContain("was not sent: Closed\ufffd[2J");
  expect(refused).toMatchObject({ code: 1, stdout: "" });
});

test("fetch saves all but what is damaged, and a second run gets only that", async ({ site, staff }) => {
  const big = { name: "big.bin", buffer: randomBytes(2_500_000) };
  const files = [big, ...["../x", "CON", "تقرير.txt", "a.txt", "a.txt"].map((name, n) => textFile(name, `text ${n}`))];
  const whistleblower = await new Caller(site).submit({ summary: "Forged invoices" }, { files });
  for (const text of ["First comment", "Second comment"]) await whistleblower.comment(whistleblower.reportID, text);
  const out = join(site.scratch, "out");
  const password = scratchFile(site, "password", asNotepad(PASSWORD));
  const fetchAll = () => letterlock("fetch", site.url, "--user", "editor", "--out", out, "--password-file", password);
  const read = (name) => readFileSync(join(out, `report-1-${whistleblower.reportID.slice(0, 8)}`, name));

  site.meddle = async ({ route }, forward) => {
    const reply = await forward();
    if (route.endsWith("/segments/2")) reply.body[100] ^= 1;
    if (route !== `GET /reports/${whistleblower.reportID}`) return reply;
    const report = JSON.parse(reply.body);
    report.comments[0].enc_body = report.comments[1].enc_body;
    return { ...reply, body: JSON.stringify(report) };
  };
  const first = await fetchAll();
  expect(first.stderr).toMatch(/comment \w+: not_genuine\n.*file big\.bin: damaged/);
  expect(first.code).toBe(1);
  expect(
    String(
      filesUnder(out)
        .map((path) => basename(path))
        .sort(),
    ),
  ).toBe(".saved.json,_CON,_x,a (2).txt,a.txt,report.json,report.txt,تقرير.txt");
  expect(String(read("files/a (2).txt"))).toBe("text 4");
  expect(String(read("report.txt"))).toMatch(/NOT SAVED: file big\.bin.*Second comment/s);

  site.meddle = (_request, forward) => forward();
  site.requests.length = 0;
  expect((await fetchAll()).code).toBe(0);
  expect(read("files/big.bin").equals(big.buffer)).toBe(true);
  expect(site.requests.filter(({ route }) => route.includes("/segments/"))).toHaveLength(3);
  expect(site.requests.at(-1).route).toBe("DELETE /auth/session");
  const { events } = await staff.admin.call("GET /admin/audit");
  expect(events.filter(({ action }) => action.includes("export"))).toHaveLength(2);
});
