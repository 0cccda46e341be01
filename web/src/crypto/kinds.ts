// The kinds of item: what each one's body is, and who writes and reads it.

import { type FileBody, type Header, MAX_FILE_SIZE, segmentCount } from "./format";

const MAX_DEPTH = 8;

const isText = (value: unknown): value is string => typeof value === "string";

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function isShallow(value: unknown, depth = MAX_DEPTH): boolean {
  if (typeof value !== "object" || value === null) return true;
  return depth > 0 && Object.values(value).every((inner) => isShallow(inner, depth - 1));
}

function isFile(body: unknown): body is FileBody {
  if (!isRecord(body)) return false;
  const { name, type, size, segments } = body;
  if (typeof size !== "number" || !Number.isInteger(size) || size < 0 || size > MAX_FILE_SIZE) return false;
  return (
    isText(name) &&
    isText(type) &&
    Array.isArray(segments) &&
    segments.length === segmentCount(size) &&
    segments.every(isText)
  );
}

export type Side = "whistleblower" | "recipient";

/** Whom an item is encrypted to. */
export interface Readers {
  /** They may be left out once their access has ended. */
  whistleblower?: true;
  /** All of the report's, so access to the report includes such an item. */
  recipients?: true;
  /** The one whom the item is to or from. */
  one_recipient?: true;
  custodians?: true;
}

/** A side that has no readers may not write the kind into a report. */
interface Rule extends Partial<Record<Side, Readers>> {
  isBody(body: unknown): boolean;
  /** The field of a report that lists the items, and the route that adds one. */
  list?: string;
  /** Replaces the readers on a report whose identity has custodians. */
  ifGuarded?: Readers;
}

const EVERYONE: Readers = { whistleblower: true, recipients: true };
const RECIPIENTS: Readers = { recipients: true };
const PRIVATELY: Readers = { whistleblower: true, one_recipient: true };

/** protocol/testdata/readers.json holds this table to the server's. */
export const KINDS = {
  answers: { isBody: isRecord, whistleblower: EVERYONE },
  comment: { isBody: isText, list: "comments", whistleblower: EVERYONE, recipient: EVERYONE },
  message: { isBody: isText, list: "messages", whistleblower: PRIVATELY, recipient: PRIVATELY },
  file: { isBody: isFile, list: "files", whistleblower: RECIPIENTS, recipient: EVERYONE },
  note: { isBody: isText, list: "notes", recipient: RECIPIENTS },
  label: { isBody: isText, list: "labels", recipient: RECIPIENTS },
  // The identity under its inner lock, and the key of that lock, both in base64.
  identity: { isBody: isText, whistleblower: EVERYONE, ifGuarded: { whistleblower: true, custodians: true } },
  identity_key: { isBody: isText, whistleblower: EVERYONE },
  identity_request: { isBody: isText, recipient: { one_recipient: true, custodians: true } },
  // These belong to an account: what its client remembers, and two armored private keys.
  own_data: { isBody: isRecord },
  site_key: { isBody: isText },
  next_key: { isBody: isText },
} as const satisfies Record<string, Rule>;

export type Kind = keyof typeof KINDS;

/** The body of each kind of item. */
export type Bodies = {
  [K in Kind]: (typeof KINDS)[K]["isBody"] extends (body: unknown) => body is infer Body ? Body : never;
};

/** The kinds that a report can have any number of. */
export type ListedKind = { [K in Kind]: (typeof KINDS)[K] extends { list: string } ? K : never }[Kind];

export const LISTED_KINDS = (Object.keys(KINDS) as Kind[]).filter((kind): kind is ListedKind => "list" in KINDS[kind]);

/** Returns whom a side's item is encrypted to, or undefined if that side may not write one. */
export function readersOf(kind: Kind, from: Side, guarded = false): Readers | undefined {
  const rule: Rule = KINDS[kind];
  return rule[from] && ((guarded && rule.ifGuarded) || rule[from]);
}

/** Reports whether items of a kind come with access to a report. */
export const isShared = (kind: Kind, guarded?: boolean) =>
  Boolean(readersOf(kind, "whistleblower", guarded)?.recipients || readersOf(kind, "recipient", guarded)?.recipients);

/** Reports whether a decrypted body has the shape that its kind promises. Its author may be hostile. */
export function isBody<K extends Kind>(kind: K, body: unknown): body is Bodies[K] {
  return isShallow(body) && KINDS[kind].isBody(body);
}

/** Takes the header from an item's plaintext. It returns undefined if a field has the wrong shape. */
export function headerOf({ site_key, sent, guarded, imported }: Record<string, unknown>): Header | undefined {
  const areTexts = (...values: unknown[]) => values.every((value) => isText(value ?? ""));
  const [signed, origin] = [sent ?? {}, imported ?? {}];
  if (!isRecord(signed) || !isRecord(origin) || typeof (guarded ?? false) !== "boolean") return undefined;
  const { channel_id, questionnaire_sha256, shown_sha256, shown_languages } = signed;
  const recipient_ids = signed.recipient_ids ?? [];
  if (!Array.isArray(recipient_ids) || !recipient_ids.every((id) => areTexts(id))) return undefined;
  if (!areTexts(site_key, origin.author_key, channel_id, questionnaire_sha256, shown_sha256, shown_languages))
    return undefined;
  return {
    site_key: site_key || undefined,
    sent: sent ? { ...signed, recipient_ids } : undefined,
    guarded: guarded === true,
    imported: imported ? { author_key: origin.author_key ?? "" } : undefined,
  } as Header;
}
