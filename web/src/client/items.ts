// Opens one item of a report, and finds out who signed it.

import type { Item, Summary } from "../api/types";
import { fromBase64, type Header, newSessionKey, type Opened } from "../crypto/format";
import { type Bodies, isBody, isRecord, type Kind, readersOf } from "../crypto/kinds";
import { openSigned } from "../crypto/vault";
import { isKnownAuthor } from "./authors";
import type { Session } from "./session";

export interface OpenedItem<K extends Kind> {
  stored: Item;
  /** Who the server says wrote it. Undefined for the whistleblower. */
  authorName: string | undefined;
  mine: boolean;
  /** It opened, but the key that signed it is not known to be its author's. Show it only with a warning. */
  unverified: boolean;
  /** Undefined for a whistleblower's own files, which only recipients can open. */
  content: Opened<Bodies[K]> | undefined;
}

/** A report, and what its answers have shown. */
export interface ItemSource {
  session: Session;
  stored: Summary;
  /** They were signed by wb_public_key. */
  isWhistleblowerKnown: boolean;
  /** Their header, if they verify as imported and sealed. */
  sealedAnswers: Header | undefined;
}

/** Reads an item of an imported report, which is neither encrypted nor signed. A file's key lies open in its body. */
export function openPlaintext<K extends Kind>(kind: K, plain: unknown): Opened<Bodies[K]> {
  const sessionKey = newSessionKey();
  let body = plain;
  if (kind === "file" && isRecord(plain)) {
    const { session_key, ...file } = plain;
    body = file;
    sessionKey.data = fromBase64(String(session_key));
  }
  return isBody(kind, body) ? { body, sessionKey, header: {} } : { problem: "damaged" };
}

/** Returns the key that must have signed an item, and a way to ask whether that is known to be its author's. */
function signerOf({ session, stored, isWhistleblowerKnown, sealedAnswers }: ItemSource, signer: string | undefined) {
  if (signer) {
    const author = stored.authors.find(({ fingerprint }) => fingerprint === signer);
    return author && { key: String(author.public_key), isKnown: () => isKnownAuthor(session, author) };
  }
  if (session.side === "whistleblower") return { key: null, isKnown: () => true };
  // The server signed what it sealed of an import, with a key that nothing vouches for.
  const isKnown = () => isWhistleblowerKnown || (sealedAnswers !== undefined && session.pins.length === 0);
  return { key: String(stored.wb_public_key), isKnown };
}

const NOT_GENUINE = { content: { problem: "not_genuine" } } as const;

async function contentOf<K extends Kind>(
  source: ItemSource,
  kind: K,
  item: Item,
): Promise<Partial<Pick<OpenedItem<K>, "content" | "unverified">>> {
  const { session, stored, sealedAnswers } = source;
  if (stored.legacy) {
    if (item.legacy_body === undefined) return {};
    // A server can pass any report off as imported, and a whistleblower has no colleague to ask.
    const unverified = session.side === "whistleblower" && session.pins.length > 0 && Boolean(item.author_key);
    return { content: openPlaintext(kind, item.legacy_body), unverified };
  }
  if (!item.enc_body) return {};
  // The recipient who encrypted an imported item signed it in its author's place.
  const sealer = stored.sealed_by && item.sealed_by;
  const mayWrite = readersOf(kind, item.author_key ? "recipient" : "whistleblower");
  const signer = mayWrite && signerOf(source, sealer || item.author_key);
  if (!signer) return NOT_GENUINE;
  const content = await openSigned(
    session.vault,
    item.enc_body,
    { kind, report_id: stored.id, id: item.id },
    signer.key,
  );
  const { imported, sent } = content.header ?? {};
  // What a recipient only encrypted must never pass for their own words, nor a whistleblower's answers for an import.
  if (sealer ? sent || (imported && imported.author_key !== (item.author_key ?? "")) : imported) return NOT_GENUINE;
  // The first release marked nothing that it sealed, and so not the answers either.
  const fitsAnswers = !sealer || (sealedAnswers && (imported || !sealedAnswers.imported));
  return { content, unverified: !content.problem && !(fitsAnswers && (await signer.isKnown())) };
}

export async function openItem<K extends Kind>(source: ItemSource, kind: K, item: Item): Promise<OpenedItem<K>> {
  const { session, stored } = source;
  const { content, unverified = false } = await contentOf(source, kind, item);
  const author = stored.authors.find(({ fingerprint }) => fingerprint === item.author_key);
  const isOwn = item.author_key
    ? author !== undefined && author.id === session.userID
    : session.side === "whistleblower";
  return {
    stored: item,
    authorName: item.author_key ? String(author?.name ?? "?") : undefined,
    mine: isOwn && !unverified,
    unverified,
    content,
  };
}

/** One item that does not open leaves the others alone. */
export const openItems = <K extends Kind>(source: ItemSource, kind: K, items: Item[]) =>
  Promise.all(items.map((item) => openItem(source, kind, Object(item))));

/** The answers are the one item that the server sends as fields of the report. */
export const answersItem = (stored: Summary): Item => ({
  id: stored.id,
  sequence: 1,
  created_at: stored.created_at,
  enc_body: stored.enc_answers,
  legacy_body: stored.legacy_answers,
  sealed_by: stored.sealed_by,
  reader_ids: stored.recipient_ids,
});

/** The other items are checked against the answers, which have nothing to be checked against but their signer. */
export const openAnswers = (session: Session, stored: Summary) =>
  openItem({ session, stored, isWhistleblowerKnown: true, sealedAnswers: {} }, "answers", answersItem(stored));

/** Opens the labels of a row of the inbox, which only recipients can have written, and which are shown without an author. */
export const openLabels = (session: Session, stored: Summary) =>
  openItems({ session, stored, isWhistleblowerKnown: false, sealedAnswers: {} }, "label", stored.labels);
