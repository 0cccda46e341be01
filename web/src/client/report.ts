import { IN_BACKGROUND, type Options, UNATTENDED } from "../api/request";
import type { Item, Questionnaire, Reader, Report } from "../api/types";
import type { CheckedKey, Opened, Sent } from "../crypto/format";
import { type Bodies, KINDS, type Kind, LISTED_KINDS, type ListedKind } from "../crypto/kinds";
import { Failure } from "../failure";
import { UNREADABLE_PIN } from "./approval";
import { type ItemSource, type OpenedItem, openAnswers, openItem, openItems } from "./items";
import { wasAnswered } from "./questions";
import type { Session } from "./session";

/** Why answers that open may still not be what the server says. */
export type Doubt = "unverified_author" | "questions_changed" | "channel_changed";

type Items = { [K in ListedKind]: OpenedItem<K>[] };

const QUIETLY = { ...IN_BACKGROUND, ...UNATTENDED };

const firstSigners = new WeakMap<Session, Map<string, string>>();

/** Notices answers that have been replaced, together with their key, since this session first opened the report. */
function isFirstSigner(session: Session, { id, wb_public_key }: Report): boolean {
  const signers = firstSigners.get(session) ?? new Map<string, string>();
  firstSigners.set(session, signers);
  if (!signers.has(id)) signers.set(id, wb_public_key);
  return session.side === "whistleblower" || signers.get(id) === wb_public_key;
}

async function fetchAndOpen(session: Session, id: string, query?: { languages: string }, options?: Options) {
  // Items are checked against the id that was asked for, whatever the reply claims to be.
  const stored: Report = { ...(await session.request("GET /reports/{id}", { id, query }, options)), id };
  const isOwnSigned = session.side === "whistleblower" && !session.isKeyless;
  // A whistleblower who has a key has no imported report, so nothing unsigned is shown to them.
  if (isOwnSigned) Object.assign(stored, { legacy: false, sealed_by: undefined });
  const { content, unverified } = await openAnswers(session, stored);
  const answers = content ?? { problem: "damaged" };
  // A server must not be able to shake off a whistleblower's pin by damaging their answers.
  if (isOwnSigned) session.rememberedPin = answers.header ? answers.header.site_key : UNREADABLE_PIN;
  const isSigned = answers.header !== undefined && !stored.legacy && !stored.sealed_by;
  const isWhistleblowerKnown = isSigned && isFirstSigner(session, stored);
  const source = {
    session,
    stored,
    isWhistleblowerKnown,
    sealedAnswers: stored.sealed_by ? answers.header : undefined,
  };
  const items: Partial<Record<ListedKind, OpenedItem<ListedKind>[]>> = {};
  for (const kind of LISTED_KINDS) items[kind] = await openItems(source, kind, stored[KINDS[kind].list]);
  return { source, answers, unverified: unverified || isSigned !== isWhistleblowerKnown, items: items as Items };
}

/** A report that has been opened and checked. Everything that writes takes one, and only open makes one. */
export class VerifiedReport {
  readonly session: Session;
  /** The server's word. */
  readonly stored: Readonly<Report>;
  readonly answers: Opened<Bodies["answers"]>;
  /** What the whistleblower signed beside the answers, if their client did. */
  readonly sent: Sent | undefined;
  readonly doubts: Doubt[] = [];
  readonly items: Items;
  private readonly source: ItemSource;

  private constructor({ source, answers, unverified, items }: Awaited<ReturnType<typeof fetchAndOpen>>) {
    this.source = source;
    this.session = source.session;
    this.stored = source.stored;
    this.answers = answers;
    this.sent = source.isWhistleblowerKnown ? answers.header?.sent : undefined;
    this.items = items;
    if (unverified) this.doubts.push("unverified_author");
    if (this.sent && this.sent.channel_id !== this.stored.channel_id) this.doubts.push("channel_changed");
  }

  static async open(session: Session, id: string, options?: Options): Promise<VerifiedReport> {
    const report = new VerifiedReport(await fetchAndOpen(session, id, undefined, options));
    if (report.sent && !(await wasAnswered(session.vault, report.stored.questionnaire, report.sent)))
      report.doubts.push("questions_changed");
    return report;
  }

  /** The questions that were answered, or none if the server shows others. */
  get questionnaire(): Questionnaire {
    return this.doubts.includes("questions_changed") ? { name: "", steps: [] } : this.stored.questionnaire;
  }

  /** The recipients whom the whistleblower did not choose, as far as that is signed. */
  get addedRecipients(): Reader[] {
    return this.stored.recipients.filter(({ id }) => this.sent && !this.sent.recipient_ids.includes(id));
  }

  /** Returns the key that signed the answers, which is the only one of theirs that may be written to. */
  whistleblowerKey(): CheckedKey {
    if (!this.source.isWhistleblowerKnown) throw new Failure("whistleblower_key_unverified");
    return String(this.stored.wb_public_key) as CheckedKey;
  }

  /** Opens an item that is in none of the lists. */
  openItem<K extends Kind>(kind: K, item: Item): Promise<OpenedItem<K>> {
    return openItem(this.source, kind, item);
  }

  /** Tells the server how far a recipient has read, and takes from its reply only what reading can change. */
  async markRead(sequence: number): Promise<void> {
    const { id, last_sequence = 1, messages } = this.stored;
    const input = { id, body: { sequence } };
    const { status, expires_at } = await this.session.request("PUT /reports/{id}/read", input, QUIETLY);
    const read_sequence = Math.max(sequence, this.stored.read_sequence ?? 0);
    Object.assign(this.stored, {
      status,
      expires_at,
      read_sequence,
      unread: this.stored.unread && read_sequence < last_sequence,
      unread_messages: messages.filter((item) => !item?.author_key && item?.sequence > read_sequence).length,
    });
  }

  /** Has the server remember that the whistleblower has seen all of this, if any of it was new. */
  async markSeen(): Promise<void> {
    const { id, identity, read_sequence = 0, read_disclosures = 0 } = this.stored;
    const { comment, message, file } = this.items;
    const last = [...comment, ...message, ...file]
      .map(({ stored }) => stored)
      .filter(({ author_key, sequence }) => author_key && sequence > read_sequence)
      .sort((one, other) => one.sequence - other.sequence)
      .at(-1);
    const disclosures = identity.given_to.length;
    if (!last && disclosures <= read_disclosures) return;
    await this.session.request(
      "PUT /reports/{id}/seen",
      { id, body: { item_id: last?.id ?? id, disclosures } },
      QUIETLY,
    );
    Object.assign(this.stored, { read_sequence: last?.sequence ?? read_sequence, read_disclosures: disclosures });
  }

  /** Asks whether the report has changed since it was opened, which costs a few bytes. */
  async hasChanged(options?: Options): Promise<boolean> {
    const { id, version } = this.stored;
    return (await this.session.request("GET /reports/{id}/version", { id }, options)).version !== version;
  }
}

/** Opens a report with its questions in only some languages. Those cannot be checked, so it is good only for searching. */
export async function openForSearch(session: Session, id: string, query: { languages: string }, options: Options) {
  const { source, answers, items } = await fetchAndOpen(session, id, query, options);
  return { stored: source.stored, questionnaire: source.stored.questionnaire, answers, items };
}
