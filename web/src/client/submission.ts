import { Refusal, request } from "../api/request";
import { serverTime } from "../api/site";
import type { Channel, Reader, Schemas, Site } from "../api/types";
import { newID } from "../crypto/format";
import { newVault } from "../crypto/vault";
import { Failure, hasCode } from "../failure";
import { linkPin } from "../pages/shared/link";
import { checkApproved, type Wanted } from "./approval";
import { type Identity, sealIdentity } from "./identity";
import type { Session } from "./session";
import type { Upload } from "./transfer/upload";
import { Uploads } from "./transfer/uploads";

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
  private readonly vault = newVault();
  private readonly closing = new AbortController();
  private readonly site: Site;
  private readonly enteredBy: Session | undefined;
  private readonly onChange: () => void;
  private preparing: ReturnType<Submission["makeCredentials"]> | undefined;
  private awaited = false;
  private unconfirmed: Schemas["NewReport"] | undefined;

  constructor(site: Site, enteredBy: Session | undefined, onChange: () => void) {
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
    return this.enteredBy?.pins ?? [linkPin()].filter((pin) => pin !== undefined);
  }

  /** Resolves once this browser is known to be able to encrypt to the channel, and starts on the receipt and key. */
  async start(channel: Channel): Promise<true> {
    if (!(await this.vault.call("ready"))) throw new Failure("worker_failed");
    this.uploads.likelyReaders = await this.approvedKeys(channel, "recipient", channel.recipients);
    if (channel.custodians.length > 0) await this.approvedKeys(channel, "custodian", channel.custodians);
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
    this.uploads.removeAll();
    this.vault.stop();
  }

  private async approvedKeys(channel: Channel, role: Wanted["role"], readers: Reader[]): Promise<string[]> {
    await checkApproved(this.vault, this.pins, { readers, role, channelID: String(channel.id) });
    return readers.map(({ public_key }) => String(public_key));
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
    const keys = await this.approvedKeys(channel, "recipient", recipients);
    const custodians = identity ? await this.approvedKeys(channel, "custodian", identity.custodians) : [];
    const place = { kind: "answers", report_id: this.id, id: this.id } as const;
    return {
      id: this.id,
      channel_id: channel.id,
      questionnaire_version: channel.questionnaire_version,
      recipient_ids: recipients.map(({ id }) => id),
      receipt_hash: credentials.receiptHash,
      wb_enc_private_key: credentials.encPrivateKey,
      wb_public_key: credentials.publicKey,
      enc_answers: await this.vault.call(
        "seal",
        { place, body: answers(files), serverTime: serverTime(), pin: this.pins[0] },
        [...keys, null],
      ),
      files: await Promise.all(files.map((file) => file.seal(this.id, keys))),
      identity: identity && (await sealIdentity(this.vault, this.id, identity.given, keys, custodians)),
    };
  }
}
