// An identity is locked twice. The outer item holds it encrypted once more, under the key that the inner item holds.

import type { Attempt } from "../api/attempt";
import type { Schemas } from "../api/types";
import { fromBase64, newID, newSessionKey, type Opened, toBase64 } from "../crypto/format";
import { Failure } from "../failure";
import { approvedKeys, checkList } from "./approval";
import { openPlaintext } from "./items";
import type { VerifiedReport } from "./report";
import { type ConfirmReaders, withConfirmedReaders } from "./write";
import { Writer } from "./writer";

/** What a whistleblower says about themselves, by field. */
export type Identity = Record<string, unknown>;

/** Seals an identity as its whistleblower. With no custodians, the recipients get both keys. */
export async function sealIdentity(
  writer: Writer,
  channelID: string,
  identity: Identity,
): Promise<Schemas["NewIdentity"]> {
  const { checker, custodians } = writer;
  await approvedKeys(checker, custodians, "custodian", channelID);
  const innerKey = newSessionKey();
  const locked = await checker.vault.call("lockIdentity", innerKey, identity);
  return {
    outer: await writer.seal({
      kind: "identity",
      id: newID(),
      body: locked,
      header: { guarded: custodians.length > 0 },
    }),
    inner: await writer.seal({ kind: "identity_key", id: newID(), body: toBase64(innerKey.data) }),
  };
}

/** Gives an identity later. If the readers have changed it fails: who sees this is the whistleblower's to decide anew. */
export async function giveIdentity(report: VerifiedReport, identity: Identity, attempt: Attempt): Promise<void> {
  const { session, stored, sent, doubts } = report;
  const writer = Writer.for(report);
  if (doubts.includes("channel_changed")) throw new Failure("channel_unverified");
  if (!sent && writer.custodians.length === 0) {
    // The channel is only the server's word, so it could be any of those that have custodians.
    await checkList(session, ({ channels }) => {
      if (channels.some(({ custodians }) => custodians?.length)) throw new Failure("channel_unverified");
    });
  }
  const body = await sealIdentity(writer, String(stored.channel_id), identity);
  await session.request("POST /reports/{id}/identity", { id: stored.id, body }, attempt);
}

/** Opens a report's identity for someone who has both of its items. */
export async function openIdentity(
  report: VerifiedReport,
): Promise<{ content: Opened<Identity>; unverified: boolean }> {
  const { outer, inner } = report.stored.identity;
  if (report.stored.legacy) return { content: openPlaintext("answers", outer?.legacy_body), unverified: false };
  const locked = outer && (await report.openItem("identity", outer));
  const key = inner && (await report.openItem("identity_key", inner));
  if (!locked?.content?.body || !key?.content?.body)
    return { content: { problem: locked?.content?.problem ?? key?.content?.problem ?? "damaged" }, unverified: false };
  const innerKey = { algorithm: "aes256", data: fromBase64(key.content.body) } as const;
  return {
    content: await report.session.vault.call("unlockIdentity", innerKey, locked.content.body),
    unverified: locked.unverified || key.unverified,
  };
}

/** Asks the custodians for the outer key. Pass the same id to try again, and it is stored once. */
export function requestIdentity(
  report: VerifiedReport,
  id: string,
  reason: string,
  confirm: ConfirmReaders,
  attempt: Attempt,
): Promise<void> {
  const item = { kind: "identity_request", id, body: reason } as const;
  const write = withConfirmedReaders(report, item, confirm, attempt);
  return write(async (writer) =>
    report.session.request(
      "POST /reports/{id}/identity-requests",
      {
        id: report.stored.id,
        body: await writer.seal(item),
      },
      attempt,
    ),
  );
}
