import { execFileSync, spawnSync } from "node:child_process";
import { pbkdf2, randomBytes } from "node:crypto";
import { rmSync, statfsSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";
import { Caller, newID } from "./support/api";
import { expect, press, see, signIn, test } from "./support/fixtures";
import { Person } from "./support/person";
import { Site } from "./support/site";
import { download, write } from "./support/steps/conversation";
import { attachFiles, beginReport, endForm, sendReport } from "./support/steps/form";
import { openReport } from "./support/steps/inbox";

const MOST_REQUESTS = 20_000;

async function solve({ challenge, difficulty }) {
  for (let nonce = 0; ; nonce++) {
    const sum = await promisify(pbkdf2)(String(nonce), challenge, 4096, 4, "sha256");
    if (Math.clz32(sum.readUInt32BE()) >= difficulty) return `${challenge}:${nonce}`;
  }
}

/** Sends reports, uploads and guesses until it is stopped or has sent its share. One of its lanes pays. */
function flood(site, report) {
  const tally = { sent: 0, refused: 0, paid: 0, stopped: false };
  const hash = () => randomBytes(64).toString("hex");
  const kinds = [
    () => ["reports", { ...report, id: newID(), receipt_hash: hash() }],
    () => ["uploads"],
    () => ["auth/receipt", { receipt_hash: hash() }],
    () => ["auth/user", { username: newID(), auth_token_hash: hash() }],
  ];
  async function lane(kind, pays) {
    for (let proof = ""; !tally.stopped && tally.sent++ < MOST_REQUESTS; ) {
      const [path, body] = kind();
      const headers = { "content-type": "application/json", "letterlock-proof": proof };
      const response = await fetch(`${site.direct}/api/v1/${path}`, {
        method: "POST",
        headers,
        body: JSON.stringify(body),
      });
      const reply = await response.json();
      if (reply.challenge) tally.refused++;
      else if (proof) tally.paid++;
      proof = pays && reply.challenge ? await solve(reply) : "";
      // Spreads the flood over the time that the honest people need.
      await new Promise((resume) => setTimeout(resume, pays ? 2000 : 50));
    }
  }
  const lanes = Promise.all([...[...kinds, ...kinds, ...kinds].map((kind) => lane(kind, false)), lane(kinds[0], true)]);
  return { tally, lanes };
}

test.describe("a flood", () => {
  test.use({ serveFlags: "--rate-factor 0.05" });

  test("an honest whistleblower in Safer and a signed-in recipient both get through", async ({ site, staff, page }) => {
    test.slow();
    const sender = new Caller(site);
    const call = sender.call.bind(sender);
    let readyMade = {};
    sender.call = (route, body) => {
      if (route === "POST /reports") readyMade = body;
      return call(route, body);
    };
    await sender.submit({ summary: "Noise" });
    await signIn(page, site, staff.editor.username);
    const person = await new Person().sitDown("firefox", site.scratch);
    const { tally, lanes } = flood(site, readyMade);
    try {
      await expect.poll(() => tally.paid).toBeGreaterThan(0);
      await person.page.goto(site.url);
      await person.press("Start a report");
      await person.type("What is this about?", "Through the flood");
      await person.type("What happened?", "It arrived.");
      await person.attach("LICENSE");
      await person.see("ready to send");
      await person.sendReport();
      await person.see("Your report has been sent");

      await press(page, "Refresh");
      await press(page, /Through the flood/);
      await write(page, "We have it.");
      expect(tally.sent).toBeLessThan(MOST_REQUESTS);
    } finally {
      tally.stopped = true;
      await Promise.all([lanes, person.leave()]);
    }
    expect(tally.refused).toBeGreaterThan(tally.sent / 2);
    const proven = site.requests.filter(({ headers }) => headers["letterlock-proof"]).map(({ route }) => route);
    expect(proven).toContain("POST /reports");
    expect(proven.filter((route) => route !== "POST /reports" && route !== "POST /uploads")).toEqual([]);
  });
});

test("field case 19: a disk that really fills gives an error, and works again once there is room", async ({ page }) => {
  const site = new Site();
  const mounted = spawnSync("mount", ["-t", "tmpfs", "-o", "size=16m", "letterlock", site.scratch]).status === 0;
  test.skip(!mounted, "Only root can make a small disk.");
  try {
    await site.start(["--min-free-disk", "1"]);
    await (await new Caller(site).claim("admin")).addUser("Editor");
    const [filler, content] = [`${site.scratch}/filler`, randomBytes(5 * 2 ** 20)];
    const { bavail, bsize } = statfsSync(site.scratch);
    writeFileSync(filler, Buffer.alloc(bavail * bsize - 3 * 2 ** 20));
    await beginReport(page, site, "No room");
    await attachFiles(page, { name: "a.zip", buffer: content });
    await see(page, /disk is full|no room|out of space/i);
    await endForm(page);
    await see(page, "has not been uploaded");
    expect(site.sql("SELECT count(*) FROM reports")).toBe("0");

    rmSync(filler);
    await press(page, /^Try again/);
    await see(page, "ready to send");
    await sendReport(page);
    await page.getByLabel("I have written down").check();
    await openReport(page, site, "editor", "No room");
    expect((await download(page, "file-1.zip")).equals(content)).toBe(true);
    expect(site.run("check")).not.toContain("DAMAGED");
  } finally {
    await site.server?.stop();
    execFileSync("umount", [site.scratch]);
    await site.stop();
  }
});
