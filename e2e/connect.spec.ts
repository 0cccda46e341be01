import { Caller } from "./support/api";
import { expect, see, test, textFile } from "./support/fixtures";
import { launch } from "./support/site";
import { download, write } from "./support/steps/conversation";
import { openReport } from "./support/steps/inbox";

const PAYLOAD = "globalThis.tampered = true;";
const hostile = (type, body) => ({ status: 200, headers: { "content-type": type, "set-cookie": "seen=1" }, body });

async function connect(url) {
  const { match, stop } = await launch(["connect", url, "--listen", "127.0.0.1:0"], /Staff: (\S+\/)staff(\S*)\n/);
  return { url: match[1], fragment: match[2], stop };
}

test("a recipient works through connect while the site's scripts are tampered with", async ({ page, site, staff }) => {
  const whistleblower = await new Caller(site).submit(
    { summary: "Forged invoices" },
    { files: [textFile("ledger.txt", "the figures")] },
  );
  site.meddle = (request, forward) => (request.route.endsWith(".js") ? hostile("text/javascript", PAYLOAD) : forward());
  await page.goto(`${site.url}staff`);
  expect(await page.evaluate("globalThis.tampered")).toBe(true);
  await page.context().clearCookies();

  site.requests.length = 0;
  const local = await connect(site.url);
  try {
    await openReport(page, local, staff.editor.username, "Forged invoices");
    expect(String(await download(page, "ledger.txt"))).toBe("the figures");
    await write(page, "We are on it.");
    expect(await whistleblower.comments(whistleblower.reportID)).toEqual(["We are on it."]);
    expect(await page.evaluate("globalThis.tampered")).toBeUndefined();
    expect(site.requests.filter(({ route, headers }) => /\.js|\/staff/.test(route) || headers["user-agent"])).toEqual(
      [],
    );

    site.meddle = ({ route }) =>
      route.endsWith(".js") ? hostile("text/javascript", PAYLOAD) : hostile("text/html", `<script>${PAYLOAD}</script>`);
    await expect(page.evaluate(`import("./api/v1/x.js")`)).rejects.toThrow();
    expect(await page.evaluate(`fetch("api/v1/x").then((reply) => reply.headers.get("content-type"))`)).toBe(
      "application/octet-stream",
    );
    await page.goto(`${local.url}api/v1/site`);
    await see(page, "passed on only as data");
    expect(await page.context().cookies()).toEqual([]);
  } finally {
    await local.stop();
  }
});

test("connect keeps the link's fragment", async ({ site }) => {
  const local = await connect(`${site.url}staff#key=ABCD`);
  expect(await local.stop()).toBe(0);
  expect(local.fragment).toBe("#key=ABCD");
});
