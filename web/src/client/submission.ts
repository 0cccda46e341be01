import { Refusal, request } from "../api/request";
import { serverTime } from "../api/site";
import type { Channel, Reader, Schemas, Site } from "../api/types";
import { newID } from "../crypto/format";
import { newVault } from "../crypto/vault";
import { Failure, hasCode } from "../failure";
import { approvedKeys } from "./approval";
import { type Identity, sealIdentity } from "./identity";
import { digestOf } from "./questions";
import type { LinkPin, Session } from "./session";
import type { Upload } from "./transfer/upload";
import { Uploads } from "./transfer/uploads";
import { Writer } from "./writer";

export interface Content {
  channel: Channel;
  recipients: Reader[];
  files: Upload[];
  identity: { given: Identity; custodians: Reader[] } | undefined;
  answers(files: Upload[]): Record<string, unknown>;
}

/** One report on its way: its receipt and key, made while the person types, its uploads, and sending it exactly once. */
export class Submission {
  readonly uploads: Uploads;
  /** How far the receipt and key are, from 0 to 1. */
  prepared = 0;

  private readonly id = newID();
  readonly vault = newVault();
  private readonly closing = new AbortController();
  private readonly site: Site;
  private readonly enteredBy: Session | undefined;
  private readonly linkPin: LinkPin;
  private readonly onChange: () => void;
  private preparing: ReturnType<Submission["makeCredentials"]> | undefined;
  private awaited = false;
  private unconfirmed: Schemas["NewReport"] | undefined;

  constructor(site: Site, enteredBy: Session | undefined, linkPin: LinkPin, onChange: () => void) {
    this.linkPin = linkPin;
    this.enteredBy = enteredBy;
    this.site = site;
    this.onChange = onChange;
    this.uploads = new Uploads(this.vault, onChange);
  }

  /** Set while the server may have the report without our knowing. Changes could then be lost, so none are allowed. */
  get frozen(): boolean {
    return this.unconfirmed !== undefined;
  }

  /** The site keys that the readers must be approved by. */
  get pins(): string[] {
    return this.enteredBy?.pins ?? [this.linkPin()].filter((pin) => pin !== undefined);
  }

  /** Resolves once this browser is known to be able to encrypt to the channel, and starts on the receipt and key. */
  async start(channel: Channel): Promise<true> {
    if (!(await this.vault.call("ready"))) throw new Failure("worker_failed");
    this.uploads.likelyReaders = await approvedKeys(this, channel.recipients, "recipient", String(channel.id));
    if (channel.custodians.length > 0) await approvedKeys(this, channel.custodians, "custodian", String(channel.id));
    // Send tries again, and shows the error.
    this.credentials().catch(() => {});
    return true;
  }

  /** Returns the receipt once the server has confirmed the report. After an error, call it again. */
  async send(content: Content): Promise<string> {
    const { enteredBy } = this;
    this.awaited = true;
    const { receipt } = await this.credentials();
    await this.uploads.attach(content.files, async (files) => {
      this.unconfirmed ??= await this.seal(content, files);
      try {
        const input = { body: this.unconfirmed };
        const { id } = await (enteredBy
          ? enteredBy.request("POST /entered-reports", input)
          : request("POST /reports", input, { signal: this.closing.signal }));
        if (id !== this.id) throw new Failure("bad_reply");
      } catch (error) {
        // The server recognises a repeat before it checks anything else, so its refusal means that it has nothing.
        // A proxy that refuses the report for its size has refused every earlier try too.
        if ((error instanceof Refusal && error.problem.code) || hasCode(error, "proxy_limit"))
          this.unconfirmed = undefined;
        throw error;
      }
    });
    for (const upload of content.files) this.uploads.forget(upload);
    return receipt;
  }

  close(): void {
    this.closing.abort();
    this.uploads.close();
    this.vault.stop();
  }

  private credentials() {
    this.preparing ??= this.makeCredentials();
    return this.preparing;
  }

  /** Nothing shows it before Send, so the form is not drawn again for it while the person types. */
  private setPrepared(done: number): void {
    this.prepared = done;
    if (this.awaited) this.onChange();
  }

  private async makeCredentials() {
    const { node_salt, profile } = this.site;
    try {
      const credentials = await this.vault.call("becomeWhistleblower", node_salt, profile, serverTime(), (done) => {
        this.setPrepared(done * 0.9);
      });
      this.setPrepared(1);
      return credentials;
    } catch (error) {
      this.preparing = undefined;
      throw error;
    }
  }

  private async seal(
    { channel, recipients, answers, identity }: Content,
    files: Upload[],
  ): Promise<Schemas["NewReport"]> {
    const credentials = await this.credentials();
    const channelID = String(channel.id);
    const writer = await Writer.forNewReport(this, channelID, {
      reportID: this.id,
      recipients,
      custodians: identity?.custodians ?? [],
    });
    const sent = {
      channel_id: channelID,
      recipient_ids: recipients.map(({ id }) => id),
      questionnaire_sha256: channel.questionnaire_sha256,
      shown_sha256: await digestOf(this.vault, channel.questionnaire),
      shown_languages: channel.shownLanguages,
    };
    const header = { site_key: this.pins[0], sent };
    const { enc_body } = await writer.seal({ kind: "answers", id: this.id, body: answers(files), header });
    return {
      id: this.id,
      channel_id: channelID,
      questionnaire_version: channel.questionnaire_version,
      recipient_ids: sent.recipient_ids,
      receipt_hash: credentials.receiptHash,
      wb_enc_private_key: credentials.encPrivateKey,
      wb_public_key: credentials.publicKey,
      enc_answers: enc_body,
      files: await Promise.all(files.map((file) => file.seal(writer))),
      identity: identity && (await sealIdentity(writer, channelID, identity.given)),
    };
  }
}
