import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { INSECURE_HOST } from "./support/browsers";
import { expect, see, test } from "./support/fixtures";
import { freePort, runNginx } from "./support/nginx";
import { download, returnWith, write } from "./support/steps/conversation";
import { attachFiles, beginReport, sendReport } from "./support/steps/form";
import { openReport } from "./support/steps/inbox";

/** Runs nginx with the server block of docs/https.md, moved to loopback. */
async function startNginx({ scratch }, upstream) {
  const port = await freePort();
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=proxy";
  execFileSync("openssl", `${request} -out tips.crt -keyout tips.key`.split(" "), { cwd: scratch, stdio: "pipe" });
  const server = readFileSync("docs/https.md", "utf8")
    .match(/```nginx\n([^`]+)```/)[1]
    .replace(/listen \S+/, `listen 127.0.0.1:${port}`)
    .replace(/proxy_pass [^;]+/, `proxy_pass ${upstream}`)
    .replaceAll("/etc/ssl", scratch);
  return { port, stop: await runNginx(scratch, server) };
}

test.use({ serveFlags: "--behind-proxy --base-path /tips --domain 127.0.0.1", ignoreHTTPSErrors: true });

test("the whole flow works under /tips/, whether nginx keeps or strips the prefix", async ({
  page,
  site,
  staff: _staff,
}) => {
  for (const [title, ending] of Object.entries({ "Prefix kept": "", "Prefix stripped": "/" })) {
    const nginx = await startNginx(site, site.direct + ending);
    try {
      const proxied = { url: `https://127.0.0.1:${nginx.port}/tips/` };
      const strays = [];
      page.on("request", (sent) => /^(blob:|https:\/\/[^/]+\/tips)/.test(sent.url()) || strays.push(sent.url()));
      const landing = await page.goto(proxied.url.slice(0, -1));
      expect(page.url()).toBe(proxied.url);
      expect(landing.headers()["strict-transport-security"]).toBe("max-age=63072000");
      await page.goto(`${proxied.url}staff/`);
      expect(page.url()).toBe(`${proxied.url}staff`);

      // A whole segment is just above nginx's default limit for a body.
      const buffer = randomBytes(2 ** 20 + 1);
      await beginReport(page, proxied, title);
      await attachFiles(page, { name: "ledger.bin", buffer });
      const receipt = await sendReport(page);
      await openReport(page, proxied, "editor", title);
      expect((await download(page, "file-1.bin")).equals(buffer)).toBe(true);
      await write(page, "We have it.");
      await returnWith(page, proxied, receipt);
      await see(page, "We have it.");
      expect(strays).toEqual([]);

      const misdirected = await page.goto(proxied.url.replace("127.0.0.1", INSECURE_HOST));
      expect(misdirected.status()).toBe(421);
      await see(page, "must pass on the Host header");
    } finally {
      await nginx.stop();
    }
  }
});
