import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { button, expect, press, see, signIn, test, typeCredentials } from "./support/fixtures";
import { beginReport, sendReport } from "./support/steps/form";
import { openReport } from "./support/steps/inbox";

/** Restarts the site with a tor that has no network. The test's proxy then stands in for tor's circuits. */
async function serveOnion(site) {
  const torrc = join(site.scratch, "torrc");
  writeFileSync(torrc, "DisableNetwork 1\n");
  site.flags = ["--onion", "--torrc", torrc];
  await site.restart();
  const served = /url=http:\/\/(\w{56}\.onion)\/ listener=(\S+)\n/;
  await expect.poll(() => site.log).toMatch(served);
  const [, address, listener] = site.log.match(served);
  const plain = site.direct;
  const travel = (overTor) => {
    site.direct = overTor ? `http://${listener}` : plain;
    site.meddle = (request, forward) => {
      if (overTor) request.headers.host = address;
      return forward();
    };
  };
  return { address, travel };
}

test("a site is offered over Tor, and then required there", async ({ page, site, staff: _ }) => {
  const { address, travel } = await serveOnion(site);
  const home = await page.goto(site.url);
  expect(home.headers()["onion-location"]).toBe(`http://${address}/`);
  await page.locator("summary").click();
  await see(page, "Unless you use Tor Browser");
  await see(page, address);

  await signIn(page, site, "admin");
  await see(page, `${address} · The server has not reached the Tor network yet.`);
  await press(page, "Security");
  await page.getByLabel(/^Admins/).check();
  await press(page, "Apply");
  await see(page, "Sign in at the onion address before");
  await page.getByLabel(/^Admins/).uncheck();
  await page.getByLabel(/^Whistleblowers/).check();
  await page.getByLabel(/^Recipients/).check();
  await press(page, "Apply");
  await see(page, "Saved");

  await page.goto(site.url);
  await see(page, "This site takes reports only over Tor.");
  await expect(button(page, "Start a report")).toHaveCount(0);
  await expect(button(page, "Check my report")).toHaveCount(0);
  await page.goto(`${site.url}staff`);
  await typeCredentials(page, "editor");
  await see(page, `Open http://${address}/ in Tor Browser.`);

  travel(true);
  await page.goto(site.url);
  await expect(button(page, "Start a report")).toBeVisible();
  await expect(page.getByText("Tor Browser")).toHaveCount(0);
  await beginReport(page, site, "Sent over Tor");
  await sendReport(page);
  page.on("dialog", (dialog) => dialog.accept());
  await openReport(page, site, "editor", "Sent over Tor");
  await see(page, "Tor (onion address)");
});
