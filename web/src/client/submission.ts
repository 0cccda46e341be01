import type { Attempt } from "../api/attempt";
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
import { stopIfAborted } from "./transfer/running";
import type { Upload } from "./transfer/upload";
import { type KeptUploads, Uploads } from "./transfer/uploads";
import { Writer } from "./writer";

/** A report as it goes to the server, with the receipt that opens it. It survives JSON. */
export interface Sealed {
  report: Schemas["NewReport"];
  receipt: string;
  /** By the server's clock. The report cannot have arrived earlier, however many tries it takes to hear so. */
  at: number;
}

export interface Content {
  channel: Channel;
  recipients: Reader[];
  files: Upload[];
  identity: { given: Identity; custodians: Reader[] } | undefined;
  answers(files: Upload[]): Record<string, unknown>;
  /** What hold was last given. It is sent again as it is. */
  unconfirmed: Sealed | undefined;
  /** Is given the report before it leaves, and undefined once the server is known not to have it. */
  hold(unconfirmed: Sealed | undefined): void;
}

/** One report on its way: its receipt and key, made while the person types, its uploads, and sending it exactly once. */
export class Submission {
  readonly uploads: Uploads;
  /** How far the receipt and key are, from 0 to 1. */
  prepared = 0;

  private readonly id = newID();
  readonly vault = newVault();
  private readonly site: Site;
  private readonly enteredBy: Session | undefined;
  private readonly linkPin: LinkPin;
  private readonly onChange: () => void;
  private preparing: ReturnType<Submission["makeCredentials"]> | undefined;
  private awaited = false;

  constructor(site: Site, enteredBy: Session | undefined, linkPin: LinkPin, onChange: () => void, kept?: KeptUploads) {
    this.linkPin = linkPin;
    this.enteredBy = enteredBy;
    this.site = site;
    this.onChange = onChange;
    this.uploads = new Uploads(this.vault, onChange, undefined, kept);
  }

  get isEmpty(): boolean {
    return this.uploads.isEmpty;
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

  /** Resolves once the server has confirmed the report. After an error or a cancelled attempt, call it again. */
  async send(content: Content, attempt: Attempt): Promise<Sealed> {
    const { unconfirmed, recipients } = content;
    const { signal } = attempt;
    try {
      if (unconfirmed) return await this.post(unconfirmed, content, attempt);
    } catch (error) {
      // The server has nothing, and the files must go up again.
      if (!hasCode(error, "upload_incomplete")) throw error;
      // The readers may have changed since they were checked.
      if (unconfirmed?.report.recipient_ids.join() !== recipients.map(({ id }) => id).join())
        throw new Failure("wrong_readers");
    }
    if (recipients.length === 0) throw new Failure("channel_closed");
    this.awaited = true;
    await this.credentials();
    stopIfAborted(signal);
    const sealAndPost = async (files: Upload[]) => {
      const sealed = await this.seal(content, files);
      stopIfAborted(signal);
      content.hold(sealed);
      return this.post(sealed, content, attempt);
    };
    return this.uploads.attach(content.files, sealAndPost, signal);
  }

  /** The files. The receipt and key are made anew, since an unconfirmed report carries its own. */
  keep(): KeptUploads {
    return this.uploads.keep();
  }

  close(): void {
    this.uploads.close();
    this.vault.stop();
  }

  private async post(sealed: Sealed, { unconfirmed, hold, files }: Content, attempt: Attempt): Promise<Sealed> {
    const { unanswered } = attempt.changes;
    try {
      const input = { body: sealed.report };
      const { id } = await (this.enteredBy
        ? this.enteredBy.request("POST /entered-reports", input, attempt)
        : request("POST /reports", input, attempt));
      if (id !== sealed.report.id) throw new Failure("bad_reply");
      if (id === this.id) for (const upload of files) this.uploads.forget(upload);
      return sealed;
    } catch (error) {
      // The server recognises a repeat before it checks anything else, so its refusal means that it has nothing.
      // A proxy that refuses the report for its size has refused every earlier try too.
      const isRefused = (error instanceof Refusal && error.problem.code) || hasCode(error, "proxy_limit");
      const isCancelledInTime = hasCode(error, "cancelled") && sealed !== unconfirmed && unanswered.size === 0;
      if (isRefused || isCancelledInTime) {
        unanswered.clear();
        hold(undefined);
      }
      throw error;
    }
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

  private async seal({ channel, recipients, answers, identity }: Content, files: Upload[]): Promise<Sealed> {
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
    const report = {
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
    return { report, receipt: credentials.receipt, at: serverTime() };
  }
}
