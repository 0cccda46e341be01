import type { Item, Report, Summary } from "../api/types";
import { isBody, isRecord } from "../crypto/bodies";
import { type Bodies, fromBase64, type Kind, newSessionKey, type Opened } from "../crypto/format";
import type { KeyOrOwn } from "../crypto/keyring";
import { open } from "../crypto/vault";
import { UNREADABLE_PIN } from "./approval";
import type { Session } from "./session";

export interface OpenedItem<K extends Kind> {
  stored: Item;
  /** Undefined for the whistleblower. */
  authorName: string | undefined;
  mine: boolean;
  /** Undefined for a whistleblower's own files, which only recipients can open. */
  content: Opened<Bodies[K]> | undefined;
}

export interface OpenedReport {
  stored: Report;
  answers: Opened<Bodies["answers"]>;
  comments: OpenedItem<"comment">[];
  messages: OpenedItem<"message">[];
  files: OpenedItem<"file">[];
  notes: OpenedItem<"note">[];
  labels: OpenedItem<"label">[];
}

/** What every part of a report's page gets. */
export interface ReportProps {
  session: Session;
  report: OpenedReport;
  reload(): Promise<void>;
}

export function whistleblowerKey(session: Session, report: Summary): KeyOrOwn {
  return session.userID === undefined ? null : String(report.wb_public_key);
}

/** Reads an item of an imported report, which is neither encrypted nor signed. A file's key lies open in its body. */
export function openLegacy<K extends Kind>(kind: K, plain: unknown): Opened<Bodies[K]> {
  const sessionKey = newSessionKey();
  let body = plain;
  if (kind === "file" && isRecord(plain)) {
    const { session_key, ...file } = plain;
    body = file;
    sessionKey.data = fromBase64(String(session_key));
  }
  return isBody(kind, body) ? { body, sessionKey } : { problem: "damaged" };
}

/** An imported item is signed by the recipient who encrypted it. A whistleblower never has a key to one. */
function signerKey(session: Session, report: Summary, item: Pick<Item, "author_key" | "sealed_by">): KeyOrOwn {
  const signer = (session.userID !== undefined && item.sealed_by) || item.author_key;
  return signer
    ? String(report.authors.find(({ fingerprint }) => fingerprint === signer)?.public_key)
    : whistleblowerKey(session, report);
}

export async function openAnswers(session: Session, report: Summary): Promise<Opened<Bodies["answers"]>> {
  if (report.legacy) return openLegacy("answers", report.legacy_answers);
  const place = { kind: "answers", report_id: report.id, id: report.id } as const;
  return open(session.vault, report.enc_answers, place, signerKey(session, report, { sealed_by: report.sealed_by }));
}

export async function openItem<K extends Kind>(
  session: Session,
  report: Summary,
  kind: K,
  stored: Item,
): Promise<OpenedItem<K>> {
  const author = report.authors.find(({ fingerprint }) => fingerprint === stored.author_key);
  const plain = report.legacy && stored.legacy_body !== undefined ? openLegacy(kind, stored.legacy_body) : undefined;
  const place = { kind, report_id: report.id, id: stored.id };
  return {
    stored,
    authorName: stored.author_key ? String(author?.name ?? "?") : undefined,
    mine: stored.author_key ? author !== undefined && author.id === session.userID : session.userID === undefined,
    content: stored.enc_body
      ? await open(session.vault, stored.enc_body, place, signerKey(session, report, stored))
      : plain,
  };
}

export function openItems<K extends Kind>(
  session: Session,
  report: Summary,
  kind: K,
  items: Item[],
): Promise<OpenedItem<K>[]> {
  return Promise.all(items.map((item) => openItem(session, report, kind, Object(item))));
}

/** Fetches a report. Its items are checked against the id that was asked for, whatever the reply claims to be. */
export async function fetchReport(session: Session, id: string, query?: { languages: string }): Promise<Report> {
  return { ...(await session.request("GET /reports/{id}", { id, query })), id };
}

/** Fetches a report and opens its items. One that does not open leaves the others alone. */
export async function loadReport(session: Session, id: string, query?: { languages: string }): Promise<OpenedReport> {
  const stored = await fetchReport(session, id, query);
  const answers = await openAnswers(session, stored);
  // A server must not be able to shake off a whistleblower's pin by damaging their answers.
  if (session.userID === undefined && !stored.legacy)
    session.rememberedPin = answers.problem ? UNREADABLE_PIN : answers.pin;
  return {
    stored,
    answers,
    comments: await openItems(session, stored, "comment", stored.comments),
    messages: await openItems(session, stored, "message", stored.messages),
    files: await openItems(session, stored, "file", stored.files),
    notes: await openItems(session, stored, "note", stored.notes),
    labels: await openItems(session, stored, "label", stored.labels),
  };
}
