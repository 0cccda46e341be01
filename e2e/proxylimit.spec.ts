import { randomBytes } from "node:crypto";
import { expect, press, see, signIn, test } from "./support/fixtures";
import { freePort, runNginx } from "./support/nginx";
import { download, returnWith } from "./support/steps/conversation";
import { attachFiles, beginReport, sendReport, trySending } from "./support/steps/form";
import { openReport } from "./support/steps/inbox";

const MiB = 2 ** 20;
const CUTTING = "error_page 413 = /cut; location = /cut { client_max_body_size 0; return 444; }";

/** A real nginx that has only its defaults, and whatever directives it is started with. */
const proxyTest = test.extend({
  nginx: async ({ site, staff: _ }, use) => {
    const port = await freePort();
    let stop = async () => {};
    async function start(directives = "") {
      await stop();
      const pass = `location / { proxy_pass ${site.direct}; proxy_set_header Host $host; }`;
      const quiet = "access_log off; error_log /dev/null;";
      stop = await runNginx(site.scratch, `server { listen 127.0.0.1:${port}; ${quiet} ${directives} ${pass} }`);
    }
    await use({ url: `http://127.0.0.1:${port}/`, start });
    await stop();
  },
});

proxyTest(
  "a file that nginx refuses or cuts off says so, and goes on once the limit is raised",
  async ({ page, nginx }) => {
    await nginx.start();
    const buffer = randomBytes(MiB + 1);
    await beginReport(page, nginx, "Behind a proxy");
    await attachFiles(page, { name: "ledger.bin", buffer });
    await see(page, "A server in front of this site refuses anything this large");
    await see(page, "Or remove this file, mention it in your text");

    await nginx.start(CUTTING);
    await press(page.locator(".upload"), "Try again");
    await see(page, "The connection breaks whenever something this large is sent");

    await nginx.start("client_max_body_size 8m;");
    await press(page.locator(".upload"), "Try again");
    await see(page, "ready to send");
    await sendReport(page);
    await page.getByLabel("I have written down").check();
    await openReport(page, nginx, "editor", "Behind a proxy");
    expect((await download(page, "file-1.bin")).equals(buffer)).toBe(true);
  },
);

proxyTest("a report or comment that nginx refuses is kept, and can be changed", async ({ page, site, nginx }) => {
  await nginx.start("client_max_body_size 20k;");
  const long = "All that I know. ".repeat(2000);
  await beginReport(page, nginx, "Long", long);
  await trySending(page);
  await see(page, "A server in front of this site refuses anything this large");
  await expect(page.getByLabel("What happened?")).toHaveValue(long);
  await page.getByLabel("What happened?").fill("The first part.");
  const receipt = await sendReport(page);
  await page.getByLabel("I have written down").check();

  await returnWith(page, nginx, receipt);
  await page.getByLabel("Write a comment").fill(long);
  await press(page, "Send");
  await see(page, "A server in front of this site refuses anything this large");
  await expect(page.getByLabel("Write a comment")).toHaveValue(long);
  expect(site.sql("SELECT count(*) FROM reports")).toBe("1");
});

proxyTest("the health card finds nginx's limit, and names the setting", async ({ page, nginx }) => {
  await nginx.start();
  // The test that the page makes unasked has a time limit, which a busy machine must not reach.
  await page.addInitScript(() => {
    const later = setTimeout;
    window.setTimeout = (work, wait) => later(work, wait === 4000 ? 60_000 : wait);
  });
  await signIn(page, nginx, "admin");
  const row = page.locator(".part-health").filter({ hasText: "Large requests" });
  await expect(row).toContainText(/Failing.*Nobody can send a file of 1 MiB or more.*client_max_body_size 8m;/);
  for (const [limit, finding] of [
    ["8191k", /Needs attention.*stops the largest reports/],
    ["8m", /Working.*Files and the largest reports get through/],
  ]) {
    await nginx.start(`client_max_body_size ${limit};`);
    await press(row, "Test (sends 9 MiB)");
    await expect(row).toContainText(finding);
  }
});

test("an admin who saves data is not made to send any, and can cancel a test", async ({ page, site, staff: _ }) => {
  await page.addInitScript(() => Object.defineProperty(navigator, "connection", { value: { saveData: true } }));
  const parts = [
    { part: "clock", state: "warning", cause: "clock_ahead", detail: "Not quoted." },
    { part: "s3", state: "failing", cause: "s3_refused", detail: "ExpiredToken" },
  ];
  await page.route("**/admin/health", (route) => route.fulfill({ json: { parts } }));
  const release = site.hold(/probe/);
  await signIn(page, site, "admin");
  await see(page, /Deletions that would be due by it are held for now.*says what to do\.$/);
  await see(page, /It refuses this server.*ExpiredToken/);
  const row = page.locator(".part-health").filter({ hasText: "Large requests" });
  const probes = () => site.requests.filter(({ route }) => route.endsWith("/probe")).length;
  await press(row, "Test (sends 9 MiB)");
  await expect.poll(probes).toBe(1);
  await press(row, "Cancel");
  await expect(row.getByRole("progressbar")).toHaveCount(0);
  await expect(row).toContainText("Not tested");
  release();
  expect(probes()).toBe(1);
});
