import { serverTime } from "../api/site";
import type { Reader, Schemas } from "../api/types";
import type { CheckedKey, Header, SessionKey } from "../crypto/format";
import { type Bodies, type Kind, type Readers, readersOf } from "../crypto/kinds";
import { Failure } from "../failure";
import { approvedKeys, type Checker } from "./approval";
import type { VerifiedReport } from "./report";

/** The people whom a new item is encrypted to, besides its author. */
export interface Audience {
  recipients: Reader[];
  custodians: Reader[];
  whistleblower: boolean;
}

/** A kind of item and, for a message, the recipient whom it is to or from. */
export interface Target<K extends Kind = Kind> {
  kind: K;
  recipientID?: string;
}

interface Parties {
  reportID: string;
  /** A recipient's own id. Undefined for the whistleblower. */
  userID?: string;
  recipients: Reader[];
  custodians: Reader[];
  /** Set if a recipient writes, and the whistleblower still has access. */
  whistleblowerKey?: () => CheckedKey;
}

/** Encrypts items for one report, to the readers that their kind has, once every one of those keys has been checked. */
export class Writer {
  readonly checker: Checker;
  private readonly parties: Parties;
  /** A report can have 200 files, all for the same readers. */
  private readonly checked = new Map<string, Promise<(CheckedKey | null)[]>>();

  private constructor(checker: Checker, parties: Parties) {
    this.checker = checker;
    this.parties = parties;
  }

  static for(report: VerifiedReport): Writer {
    const { session, stored } = report;
    const reachesWhistleblower = session.side === "recipient" && stored.wb_has_access;
    return new Writer(session, {
      reportID: stored.id,
      userID: session.userID,
      recipients: stored.recipients,
      custodians: stored.identity.custodians,
      whistleblowerKey: reachesWhistleblower ? () => report.whistleblowerKey() : undefined,
    });
  }

  /** A new report may go only to recipients who are approved for its channel. */
  static async forNewReport(
    checker: Checker,
    channelID: string,
    parties: Pick<Parties, "reportID" | "recipients" | "custodians">,
  ): Promise<Writer> {
    await approvedKeys(checker, parties.recipients, "recipient", channelID);
    return new Writer(checker, parties);
  }

  get custodians(): Reader[] {
    return this.parties.custodians;
  }

  audience({ kind, recipientID }: Target): Audience {
    const { userID, recipients, custodians, whistleblowerKey } = this.parties;
    const readers = this.ruleFor(kind);
    const isReader = ({ id }: Reader) => readers.recipients || (readers.one_recipient && id === recipientID);
    return {
      recipients: recipients.filter((other) => isReader(other) && (userID === undefined || other.id !== userID)),
      custodians: readers.custodians ? custodians : [],
      whistleblower: Boolean(readers.whistleblower && whistleblowerKey),
    };
  }

  /** Returns the keys to encrypt to, or fails if one of them does not pass its check. */
  keys(target: Target): Promise<(CheckedKey | null)[]> {
    const name = `${target.kind}/${target.recipientID}`;
    const keys = this.checked.get(name) ?? this.checkKeys(target);
    this.checked.set(name, keys);
    return keys;
  }

  async seal<K extends Kind>(
    item: Target<K> & { id: string; body: Bodies[K]; header?: Header; sessionKey?: SessionKey },
  ): Promise<Schemas["NewItem"]> {
    const { kind, id, body, header, sessionKey } = item;
    const place = { kind, report_id: this.parties.reportID, id };
    const sealing = { place, body, header, sessionKey, serverTime: serverTime() };
    return { id, enc_body: await this.checker.vault.call("seal", sealing, await this.keys(item)) };
  }

  private ruleFor(kind: Kind): Readers {
    const side = this.parties.userID === undefined ? "whistleblower" : "recipient";
    const readers = readersOf(kind, side, this.custodians.length > 0);
    if (!readers) throw new Failure("not_found");
    return readers;
  }

  private async checkKeys(target: Target): Promise<(CheckedKey | null)[]> {
    const { recipients, custodians, whistleblower } = this.audience(target);
    const { userID, whistleblowerKey } = this.parties;
    const isOwnReader = userID !== undefined || this.ruleFor(target.kind).whistleblower;
    return [
      ...(await approvedKeys(this.checker, recipients, "recipient")),
      ...(await approvedKeys(this.checker, custodians, "custodian")),
      ...(whistleblower && whistleblowerKey ? [whistleblowerKey()] : []),
      ...(isOwnReader ? [null] : []),
    ];
  }
}
