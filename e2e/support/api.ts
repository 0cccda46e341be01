// A second client, written from docs/protocol.md with none of the product's code. It sets scenes for the tests.

import { createHash, randomBytes, scryptSync } from "node:crypto";
import * as openpgp from "openpgp";
import { DEFAULT_PASSWORD } from "./site";

export const PASSWORD = "quiet otter maps the harbour";
export const newID = () => randomBytes(16).toString("hex");
export const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");

export function derive(text, salt, logN = 14) {
  const key = scryptSync(text, salt, 64, { N: 2 ** logN, r: 8, p: 1, maxmem: 2 ** 29 });
  return { passphrase: key.toString("hex"), hash: createHash("sha512").update(key).digest("hex") };
}

async function makeKey(passphrase) {
  const { privateKey: key } = await openpgp.generateKey({
    userIDs: [{ name: "test" }],
    date: new Date(Date.now() - 60_000),
    format: "object",
  });
  return {
    key,
    locked: (await openpgp.encryptKey({ privateKey: key, passphrase, config: { s2kIterationCountByte: 96 } })).armor(),
  };
}

export class Caller {
  constructor(site) {
    this.site = site;
  }

  async call(route, body) {
    const [method, path] = route.split(" ");
    const raw = body instanceof Uint8Array;
    const response = await fetch(`${this.site.direct}/api/v1${path}`, {
      method,
      headers: {
        authorization: `Bearer ${this.token}`,
        "content-type": raw ? "application/octet-stream" : "application/json",
      },
      body: raw ? body : JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${route}: ${response.status} ${await response.text()}`);
    return response.headers.get("content-type")?.includes("json")
      ? response.json()
      : Buffer.from(await response.arrayBuffer());
  }

  async signIn(username, password = PASSWORD) {
    this.salt = await this.call("POST /auth/salt", { username });
    this.secret = derive(password, this.salt.user_salt, this.salt.kdf_log_n);
    const reply = await this.call("POST /auth/user", { username, auth_token_hash: this.secret.hash });
    Object.assign(this, { username, token: reply.session_token, id: reply.user.id, locked: reply.enc_private_key });
    if (this.locked) await this.unlock();
    return this;
  }

  async signInByReceipt(receipt) {
    this.secret = derive(receipt, (await this.call("GET /site")).node_salt);
    const reply = await this.call("POST /auth/receipt", { receipt_hash: this.secret.hash });
    Object.assign(this, {
      receipt,
      token: reply.session_token,
      reportID: reply.report_id,
      locked: reply.wb_enc_private_key,
    });
    await this.unlock();
    return this;
  }

  async unlock() {
    const privateKey = await openpgp.readPrivateKey({ armoredKey: this.locked });
    this.key = await openpgp.decryptKey({ privateKey, passphrase: this.secret.passphrase });
  }

  async claim(username) {
    await this.signIn(username, DEFAULT_PASSWORD);
    const secret = derive(PASSWORD, this.salt.user_salt);
    const { key, locked } = await makeKey(secret.passphrase);
    await this.call("PUT /me/credentials", {
      old_auth_token_hash: this.secret.hash,
      new_auth_token_hash: secret.hash,
      enc_private_key: locked,
      public_key: key.toPublic().armor(),
    });
    return Object.assign(this, { key, locked, secret });
  }

  async addUser(name, role = "recipient", more = {}) {
    await this.call("POST /admin/users", { username: name.toLowerCase(), name, role, ...more });
    return new Caller(this.site).claim(name.toLowerCase());
  }

  async seal(place, body, readers, sessionKey) {
    const message = await openpgp.createMessage({ binary: Buffer.from(JSON.stringify({ v: 1, ...place, body })) });
    const encryptionKeys = await Promise.all(readers.map((armoredKey) => openpgp.readKey({ armoredKey })));
    return openpgp.encrypt({ message, encryptionKeys, signingKeys: this.key, sessionKey });
  }

  async open(armoredMessage) {
    const { data } = await openpgp.decrypt({
      message: await openpgp.readMessage({ armoredMessage }),
      decryptionKeys: this.key,
    });
    return JSON.parse(data).body;
  }

  async upload(report_id, { name, buffer, mimeType = "" }, readers) {
    const sessionKey = { data: randomBytes(32), algorithm: "aes256" };
    const [id, upload, segments] = [newID(), await this.call("POST /uploads"), []];
    for (let at = 0; at < buffer.length; at += 2 ** 20) {
      const message = await openpgp.createMessage({ binary: buffer.subarray(at, at + 2 ** 20) });
      const segment = await openpgp.encrypt({ message, sessionKey, format: "binary" });
      await this.call(`PUT /uploads/${upload.id}/segments/${segments.length}`, segment);
      segments.push(sha256(segment));
    }
    const body = { name, type: mimeType, size: buffer.length, segments };
    const enc_body = await this.seal({ kind: "file", report_id, id }, body, readers, sessionKey);
    return { id, enc_body, upload_id: upload.id, segments: segments.length };
  }

  /** Sends a report, and leaves this caller signed in as its whistleblower. */
  async submit(answers, { files = [], to, channelIndex = 0 } = {}) {
    const site = await this.call("GET /site");
    const channel = site.channels[channelIndex];
    const recipients = channel.recipients.filter(({ id }) => !to || to.some((recipient) => recipient.id === id));
    const readers = recipients.map(({ public_key }) => public_key);
    const [id, receipt] = [newID(), Array.from(randomBytes(16), (byte) => byte % 10).join("")];
    const secret = derive(receipt, site.node_salt);
    Object.assign(this, await makeKey(secret.passphrase));
    const wb_public_key = this.key.toPublic().armor();
    const sealedFiles = [];
    for (const file of files) sealedFiles.push(await this.upload(id, file, readers));
    await this.call("POST /reports", {
      id,
      channel_id: channel.id,
      recipient_ids: recipients.map((recipient) => recipient.id),
      receipt_hash: secret.hash,
      wb_enc_private_key: this.locked,
      wb_public_key,
      enc_answers: await this.seal({ kind: "answers", report_id: id, id }, answers, [...readers, wb_public_key]),
      files: sealedFiles,
    });
    return this.signInByReceipt(receipt);
  }

  async comment(report_id, body) {
    const report = await this.call(`GET /reports/${report_id}`);
    const readers = [report.wb_public_key, ...report.recipients.map(({ public_key }) => public_key)];
    const id = newID();
    await this.call(`POST /reports/${report_id}/comments`, {
      id,
      enc_body: await this.seal({ kind: "comment", report_id, id }, body, readers),
    });
  }

  async comments(reportID) {
    return Promise.all(
      (await this.call(`GET /reports/${reportID}`)).comments.map(({ enc_body }) => this.open(enc_body)),
    );
  }
}
