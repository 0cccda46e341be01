// An identity is locked twice. The outer item holds it encrypted once more, under the key that the inner item holds.

import type { Report, Schemas } from "../api/types";
import { fromBase64, newID, newSessionKey, type Opened, toBase64 } from "../crypto/format";
import type { KeyOrOwn } from "../crypto/keyring";
import { seal, type Vault } from "../crypto/vault";
import { openItem, openLegacy } from "./open";
import type { Session } from "./session";

/** What a whistleblower says about themselves, by field. */
export type Identity = Record<string, unknown>;

/** Seals an identity as its whistleblower. With no custodians, the recipients get both keys. */
export async function sealIdentity(
  vault: Vault,
  report_id: string,
  identity: Identity,
  recipients: KeyOrOwn[],
  custodians: KeyOrOwn[],
): Promise<Schemas["NewIdentity"]> {
  const innerKey = newSessionKey();
  const [outer, inner] = [newID(), newID()];
  const locked = await vault.call("lockIdentity", innerKey, identity);
  const outerReaders = custodians.length > 0 ? custodians : recipients;
  return {
    outer: {
      id: outer,
      enc_body: await seal(vault, { kind: "identity", report_id, id: outer }, locked, [...outerReaders, null]),
    },
    inner: {
      id: inner,
      enc_body: await seal(vault, { kind: "identity_key", report_id, id: inner }, toBase64(innerKey.data), [
        ...recipients,
        null,
      ]),
    },
  };
}

/** Opens a report's identity for someone who has both of its items. */
export async function openIdentity(session: Session, report: Report): Promise<Opened<Identity>> {
  const { outer, inner } = report.identity;
  if (report.legacy) return openLegacy("answers", outer?.legacy_body);
  // Both must be the whistleblower's, whoever the server says wrote them.
  const locked = outer && (await openItem(session, report, "identity", { ...outer, author_key: undefined })).content;
  const key = inner && (await openItem(session, report, "identity_key", { ...inner, author_key: undefined })).content;
  if (!locked?.body || !key?.body) return { problem: locked?.problem ?? key?.problem ?? "damaged" };
  return session.vault.call("unlockIdentity", { algorithm: "aes256", data: fromBase64(key.body) }, locked.body);
}
