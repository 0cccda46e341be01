import { randomBytes } from "node:crypto";
import * as openpgp from "openpgp";
import { Caller, derive, newID, PASSWORD, sha256 } from "./support/api";
import { choosePassword, expect, see, signIn, test } from "./support/fixtures";
import { withGnuPG } from "./support/gnupg";
import { DEFAULT_PASSWORD } from "./support/site";
import { returnWith, write } from "./support/steps/conversation";
import { beginReport, sendReport } from "./support/steps/form";
import { openReport } from "./support/steps/inbox";

test("GnuPG imports a browser-made key, and decrypts an item and a segment", async ({ page, site }) => {
  const admin = await new Caller(site).claim("admin");
  await admin.call("POST /admin/users", { username: "editor", name: "Editor", role: "recipient" });
  await signIn(page, site, "editor", DEFAULT_PASSWORD);
  await choosePassword(page, PASSWORD);
  await see(page, "No reports yet");
  const buffer = randomBytes(2 ** 20 + 5);
  await beginReport(page, site, "Grüße");
  await page.locator("input[type=file]").setInputFiles({ name: "a.bin", mimeType: "application/x-test", buffer });
  const whistleblower = await new Caller(site).signInByReceipt(await sendReport(page));
  const editor = await new Caller(site).signIn("editor");
  const report = await editor.call(`GET /reports/${whistleblower.reportID}`);

  await withGnuPG(site, async (gpg) => {
    for (const { locked } of [editor, whistleblower]) {
      const packets = gpg(["--list-packets"], locked).text;
      for (const line of [
        "version 4, algo 1,",
        "pkey[0]: [2048 bits]",
        "pkey[1]: [17 bits]",
        "iter+salt S2K, algo: 9, SHA1 protection, hash: 8,",
        "protect count: 65536 (96)",
      ]) {
        const inKeyPackets = packets
          .split(/^:/m)
          .filter((packet) => packet.startsWith("secret") && packet.includes(line));
        expect(inKeyPackets, line).toHaveLength(2);
      }
      expect(packets.match(/user ID packet: .*/g)).toEqual(['user ID packet: "Letterlock"']);
    }
    const { passphrase } = editor.secret;
    gpg(["--import"], editor.locked, passphrase);
    gpg(["--import"], report.wb_public_key);
    expect(gpg(["--list-secret-keys"]).text).toMatch(/sec +rsa2048 \S+ \[SC\][\s\S]*ssb +rsa2048 \S+ \[E\]/);

    const answers = gpg(["--verbose", "--decrypt"], report.enc_answers, passphrase);
    expect(answers.said).toMatch(/AES256\S* encrypted data[\s\S]*Good signature/);
    expect(answers.bytes.length % 1024).toBe(0);
    expect(JSON.parse(answers.text)).toMatchObject({
      v: 1,
      kind: "answers",
      report_id: report.id,
      id: report.id,
      body: { summary: "Grüße" },
    });
    expect(gpg(["--list-packets"], report.enc_answers, passphrase).text).not.toContain("compressed");

    const [file] = report.files;
    const { body } = JSON.parse(gpg(["--decrypt"], file.enc_body, passphrase).text);
    const { packets } = await openpgp.readMessage({ armoredMessage: file.enc_body });
    const keyPacket = packets.filterByTag(openpgp.enums.packet.publicKeyEncryptedSessionKey).write();
    const parts = [];
    for (const [number, digest] of body.segments.entries()) {
      const segment = await editor.call(`GET /reports/${report.id}/files/${file.id}/segments/${number}`);
      expect(sha256(segment)).toBe(digest);
      parts.push(gpg(["--decrypt"], Buffer.concat([keyPacket, segment]), passphrase).bytes);
    }
    expect(Buffer.concat(parts).equals(buffer)).toBe(true);
  });
});

for (const [signing, encryption] of [
  ["rsa3072", "rsa3072"],
  ["ed25519", "cv25519"],
]) {
  test(`the server accepts and the browser opens what GnuPG makes with ${signing}`, async ({ page, site, staff }) => {
    const { node_salt, channels } = await staff.admin.call("GET /site");
    const [receipt, id] = ["0000111122223333", newID()];
    const { hash, passphrase } = derive(receipt, node_salt);
    await withGnuPG(site, async (gpg) => {
      gpg(["--s2k-count", "65536", "--quick-generate-key", "Someone", signing, "sign", "1y"], "", passphrase);
      const fingerprints = () =>
        [...gpg(["--list-keys", "--with-colons"]).text.matchAll(/^pub.*\nfpr:+(\w+)/gm)].map((match) => match[1]);
      const [own] = fingerprints();
      gpg(["--quick-add-key", own, encryption, "encr", "1y"], "", passphrase);
      for (const { public_key } of channels[0].recipients) gpg(["--import"], public_key);
      const item = JSON.stringify({
        v: 1,
        kind: "answers",
        report_id: id,
        id,
        body: { summary: "Made by GnuPG", own_key: "Kept too" },
      });
      await new Caller(site).call("POST /reports", {
        id,
        channel_id: channels[0].id,
        recipient_ids: channels[0].recipients.map((recipient) => recipient.id),
        receipt_hash: hash,
        wb_enc_private_key: gpg(["--armor", "--export-secret-keys", own], "", passphrase).text,
        wb_public_key: gpg(["--armor", "--export", own]).text,
        enc_answers: gpg(
          ["--armor", "--sign", "--encrypt", ...fingerprints().flatMap((key) => ["-r", key])],
          item,
          passphrase,
        ).text,
      });
    });
    await openReport(page, site, "editor", "Made by GnuPG");
    await see(page, "Kept too");
    await write(page, "A reply to that key");
    await returnWith(page, site, receipt);
    await see(page, "A reply to that key");
    await write(page, "Signed with that key");
  });
}
