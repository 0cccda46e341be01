// The parts of the protocol that need no cryptography library, so the page can use them too.

import type { Kind } from "./kinds";

export type Bytes = Uint8Array<ArrayBuffer>;

export const SEGMENT_SIZE = 1 << 20;
export const MAX_FILE_SIZE = 2048 * SEGMENT_SIZE;
export const MAX_ITEM_SIZE = 1 << 20;
export const RECEIPT_LOG_N = 14;

/** The kdf_log_n of a new password. */
export const passwordCost = (profile: string) => (profile === "modern" ? 17 : 14);

export interface FileBody {
  name: string;
  type: string;
  size: number;
  /** The SHA-256 of each encrypted segment, in order. */
  segments: string[];
  /** Marks an imported file whose content was already gone. */
  missing?: boolean;
}

/** Where an item belongs. It is signed with the body, so that a server cannot move the item. */
export interface Place<K extends Kind = Kind> {
  kind: K;
  report_id: string;
  id: string;
}

/** The place of an item that belongs to an account, and not to a report. */
export const accountPlace = <K extends Kind>(kind: K): Place<K> => ({ kind, report_id: "", id: "" });

/** One approved key. The digest ties it to a user's id and name without publishing them. */
export interface ListedPerson {
  fingerprint: string;
  role: string;
  name_sha256: string;
}

/** The keys that a site's admins have approved. */
export interface List {
  issued_at: string;
  expires_at: string;
  people: ListedPerson[];
  channels: { id: string; recipients: string[] | null; custodians: string[] | null }[];
}

export interface SessionKey {
  data: Uint8Array;
  algorithm: "aes128" | "aes192" | "aes256";
  aeadAlgorithm?: "gcm";
}

/** Where the whistleblower sent a report, and which questions they answered. */
export interface Sent {
  channel_id: string;
  recipient_ids: string[];
  questionnaire_sha256?: string;
  shown_sha256?: string;
  shown_languages?: string;
}

/** What an author signs beside an item's body. Items from before a field existed lack it. */
export interface Header {
  /** In the answers: the site key that their whistleblower came by. */
  site_key?: string;
  /** In the answers. */
  sent?: Sent;
  /** In an identity: it was locked for custodians. */
  guarded?: boolean;
  /** In an item that its signer did not write, but only encrypted as the server showed it: its author_key then. */
  imported?: { author_key: string };
}

export type Opened<Body> = { body: Body; sessionKey: SessionKey; header: Header; problem?: undefined } | Unopened;

export interface Unopened {
  problem: "damaged" | "not_genuine";
  body?: undefined;
  /** Set if its author did sign it for its place, and only the body has the wrong shape. */
  header?: Header;
}

/** An armored public key, or null for our own, for which the server's word is not needed. */
export type KeyOrOwn = string | null;

/** A key that may be encrypted to. Only the checks in client/approval.ts and client/report.ts give one this type. */
export type CheckedKey = string & { readonly isChecked: true };

export interface SignedList {
  site_key: string;
  document: string;
  signature: string;
}

export const toHex = (bytes: Uint8Array) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");

export const toBase64 = (bytes: Uint8Array) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));

/** Returns no bytes for text that is not base64. */
export function fromBase64(text: string): Bytes {
  try {
    return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  } catch {
    return new Uint8Array();
  }
}

export const randomBytes = (count: number) => crypto.getRandomValues(new Uint8Array(count));

export const newID = () => toHex(randomBytes(16));

export const newSessionKey = (aead = false): SessionKey => ({
  data: randomBytes(32),
  algorithm: "aes256",
  aeadAlgorithm: aead ? "gcm" : undefined,
});

export const segmentCount = (size: number) => Math.ceil(size / SEGMENT_SIZE);

/** An admin's copy of the site key, and the public half that they have checked against their pin. */
export interface SiteKey {
  publicKey: string;
  encSiteKey: string;
}

export interface ExternalKey {
  armored: string;
  fingerprint: string;
  owner: string;
}
