// What a whistleblower with a client of their own can send.

import * as openpgp from "openpgp";
import { Caller, newID } from "./api";

/** Takes the place of an item's body, and makes the packets that go inside its encryption. */
export class Packed {
  constructor(pack) {
    this.pack = pack;
  }
}

const literal = (text) => openpgp.createMessage({ binary: Buffer.from(text) });
const sign = async (text, signingKeys) => openpgp.sign({ message: await literal(text), signingKeys, format: "object" });
const compress = (message) => message.compress(openpgp.enums.compression.zlib);
const envelope = (place, json) => `${JSON.stringify({ v: 1, ...place }).slice(0, -1)},"body":${json}}`;

/** A body given as JSON text, which can be deeper than JSON.stringify goes. */
export const rawJSON = (json) => new Packed((place, key) => sign(envelope(place, json), key));

/** A good item, followed by 4 MiB of spaces. */
export const bomb = (body) =>
  new Packed(async (place, key) =>
    compress(await sign(envelope(place, JSON.stringify(body)) + " ".repeat(4 << 20), key)),
  );

/** A good item of half a MiB, whose signature is there 2,000 times. */
export const signatureFlood = (body) =>
  new Packed(async (place, key) => {
    const signed = await sign(envelope(place, JSON.stringify(body)) + " ".repeat(1 << 19), key);
    const [onePass, text, signature] = signed.packets;
    const packets = new openpgp.PacketList();
    packets.push(...Array(2000).fill(onePass), text, ...Array(2000).fill(signature));
    return compress(new openpgp.Message(packets));
  });

export class HostileCaller extends Caller {
  async seal(place, body, readers, sessionKey) {
    const hostile = place.kind === "file" ? (this.fileBody?.(body) ?? body) : body;
    if (!(hostile instanceof Packed)) return super.seal(place, hostile, readers, sessionKey);
    const encryptionKeys = await Promise.all(readers.map((armoredKey) => openpgp.readKey({ armoredKey })));
    return openpgp.encrypt({ message: await hostile.pack(place, this.key), encryptionKeys, sessionKey });
  }

  async item(kind, body, readers) {
    const id = newID();
    const keys = [this, ...readers].map(({ key }) => key.toPublic().armor());
    return { id, enc_body: await this.seal({ kind, report_id: this.reportID, id }, body, keys) };
  }

  async message(recipient, body) {
    const item = await this.item("message", body, [recipient]);
    await this.call(`POST /reports/${this.reportID}/messages`, { ...item, recipient_id: recipient.id });
  }

  /** Adds an empty file whose item's body has been through change. */
  async file(readers, change) {
    this.fileBody = change;
    const keys = readers.map(({ key }) => key.toPublic().armor());
    const file = await this.upload(this.reportID, { name: "a.txt", buffer: Buffer.alloc(0) }, keys);
    await this.call(`POST /reports/${this.reportID}/files`, file);
  }

  /** Gives an identity with json, compressed, under its inner lock. */
  async identify(readers, json) {
    const sessionKey = { data: crypto.getRandomValues(new Uint8Array(32)), algorithm: "aes256" };
    const locked = await openpgp.encrypt({ message: compress(await literal(json)), sessionKey, format: "binary" });
    await this.call(`POST /reports/${this.reportID}/identity`, {
      outer: await this.item("identity", Buffer.from(locked).toString("base64"), readers),
      inner: await this.item("identity_key", Buffer.from(sessionKey.data).toString("base64"), readers),
    });
  }
}
