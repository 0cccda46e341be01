import { randomBytes } from "node:crypto";
import { expect, press, see, test } from "./support/fixtures";
import { download, returnWith, showTab, write } from "./support/steps/conversation";
import { attachFiles, beginReport, sendReport } from "./support/steps/form";
import { openReport } from "./support/steps/inbox";

const BUSY = "The site is busy. Keep this page open";

/** What a proxy with a rate limit answers. */
const SLOW_DOWN = { status: 429, headers: { "content-type": "text/html" }, body: "<h1>Slow down</h1>" };

const problem = (status, code, more = {}) => ({
  status,
  headers: { "content-type": "application/problem+json" },
  body: JSON.stringify({ status, code, ...more }),
});

test("every request of a whistleblower and a recipient solves the proof that it is asked for", async ({
  page,
  site,
  staff: _,
}) => {
  const unspent = new Set();
  site.meddle = (request, forward) => {
    if (!request.route.match(/^\w+ \/(site|auth|reports|uploads)/)) return forward();
    const paid = unspent.delete(request.headers["letterlock-proof"]?.split(":")[0]);
    delete request.headers["letterlock-proof"];
    if (paid) return forward();
    const challenge = randomBytes(8).toString("hex");
    unspent.add(challenge);
    return problem(429, "proof_needed", { challenge, difficulty: 3 });
  };
  const buffer = randomBytes(5 * 2 ** 20);
  await beginReport(page, site, "At a price");
  await attachFiles(page, { name: "a.zip", buffer });
  await returnWith(await page.context().newPage(), site, await sendReport(page));
  const own = page.context().pages()[1];
  await write(own, "One more thing.");
  await openReport(own, site, "editor", "At a price");
  await showTab(own, "Conversation");
  await see(own, "One more thing.");
  expect((await download(own, "file-1.zip")).equals(buffer)).toBe(true);
  expect(site.requests.filter(({ route }) => /^PUT .*segments/.test(route))).toHaveLength(10);
});

test("the page says that the site is busy or cut off, and carries on by itself", async ({ page, site, staff: _ }) => {
  const putOff = (pattern, reply) => {
    site.meddle = (request, forward) => (pattern.test(request.route) ? reply : forward());
  };
  const letThrough = () => putOff(/^$/);
  const notice = page.locator(".delay");

  await beginReport(page, site, "In a crowd");
  putOff(/segments/, SLOW_DOWN);
  await attachFiles(page, { name: "a.zip", buffer: randomBytes(2 * 2 ** 20) });
  await expect(page.locator(".upload")).toContainText(BUSY);
  await expect(notice).toHaveCount(0);

  putOff(/^POST \/reports$/, SLOW_DOWN);
  const sending = sendReport(page);
  await expect(notice).toContainText(BUSY);
  letThrough();
  const receipt = await sending;
  await expect(notice).toHaveCount(0);
  await page.getByLabel("I have written down").check();

  await returnWith(page, site, receipt);
  putOff(/comments/, undefined);
  await page.getByLabel("Write a comment").fill("Still here.");
  await press(page, "Send");
  await expect(notice).toContainText("Connection lost. Trying again…");
  letThrough();
  await expect(page.locator(".thread > li")).toHaveText([/A file that only/, /Still here\./]);
  await expect(notice).toHaveCount(0);
});
