// Many reports, quickly. The server must run with a rate factor that spares them the proof of work.

import { randomBytes } from "node:crypto";
import { Caller, newID, PASSWORD } from "./api";
import { generateKey } from "./recipients";

const LANES = 4;

/**
 * Sends count reports to the first channel, with the answers for 1 up to count. They share one whistleblower key of a
 * profile's kind, which readers still parse anew for each.
 */
export async function sendMany(site, count: number, answersOf: (index: number) => object, profile = "classic") {
  const author = new Caller(site);
  const [channel] = (await author.call("GET /site", undefined)).channels;
  const recipients: { id: string; public_key: string }[] = channel.recipients;
  const { privateKey, publicKey } = await generateKey(profile, PASSWORD);
  await Object.assign(author, { locked: privateKey, secret: { passphrase: PASSWORD } }).unlock();
  const readers = [...recipients.map(({ public_key }) => public_key), publicKey];
  let begun = 0;
  async function lane() {
    while (begun < count) {
      const [id, answers] = [newID(), answersOf(++begun)];
      await author.call("POST /reports", {
        id,
        channel_id: channel.id,
        recipient_ids: recipients.map((recipient) => recipient.id),
        receipt_hash: randomBytes(64).toString("hex"),
        wb_enc_private_key: privateKey,
        wb_public_key: publicKey,
        enc_answers: await author.seal({ kind: "answers", report_id: id, id }, answers, readers, undefined),
      });
    }
  }
  await Promise.all(Array.from({ length: LANES }, lane));
}
