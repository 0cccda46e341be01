import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";

/** Runs work with a GnuPG that has an empty home, and stops its agent afterwards. */
export async function withGnuPG(site, work) {
  const home = join(site.scratch, "gnupg");
  mkdirSync(home, { mode: 0o700 });
  const gpg = (args, input = "", passphrase = "") => {
    const options = [
      "--homedir",
      home,
      "--batch",
      "--no-auto-key-locate",
      "--trust-model",
      "always",
      "--pinentry-mode",
      "loopback",
    ];
    const result = spawnSync("gpg", [...options, "--passphrase", passphrase, ...args], {
      input,
      maxBuffer: 2 ** 26,
      env: { ...process.env, LC_ALL: "C" },
    });
    if (result.status !== 0) throw new Error(`gpg ${args.join(" ")}: ${result.stderr}`);
    return { bytes: result.stdout, text: String(result.stdout), said: String(result.stderr) };
  };
  try {
    await work(gpg);
  } finally {
    execFileSync("gpgconf", ["--homedir", home, "--kill", "all"]);
  }
}
