// What a custodian does. They hold an identity's outer key, and never see its report.

import type { Attempt } from "../api/attempt";
import { IN_BACKGROUND } from "../api/request";
import type { Schemas } from "../api/types";
import type { Opened } from "../crypto/format";
import { openSigned } from "../crypto/vault";
import { Failure, hasCode } from "../failure";
import { approvedKeys } from "./approval";
import { isKnownAuthor } from "./authors";
import type { Session } from "./session";

export interface OpenedRequest {
  stored: Schemas["CustodianRequest"];
  reason: Opened<string>;
  /** The key that signed the reason is not known to be the requester's. */
  unverified: boolean;
}

async function openRequest(session: Session, stored: Schemas["CustodianRequest"]): Promise<OpenedRequest> {
  const place = { kind: "identity_request", report_id: stored.report_id, id: stored.id } as const;
  const reason = await openSigned(
    session.vault,
    stored.reason?.enc_body ?? "",
    place,
    String(stored.requester?.public_key),
  );
  return { stored, reason, unverified: !reason.problem && !(await isKnownAuthor(session, stored.requester)) };
}

export async function loadRequests(session: Session): Promise<OpenedRequest[]> {
  const { requests } = await session.request("GET /identity-requests", {});
  return Promise.all(requests.map((request) => openRequest(session, request)));
}

/** Names the requests that wait, in the order of {@link loadRequests}. */
export const pendingRequestIDs = async (session: Session) =>
  (await session.request("GET /identity-requests/pending", {}, IN_BACKGROUND)).ids;

/** Wraps the outer key for the key that signed the reason. What it opens here is still locked with the inner key. */
async function releaseOuterKey(session: Session, { stored, reason }: OpenedRequest): Promise<string> {
  const { outer, report_id, wb_public_key, requester } = stored;
  const place = { kind: "identity", report_id, id: String(outer?.id) } as const;
  const identity = await openSigned(session.vault, outer?.enc_body ?? "", place, String(wb_public_key));
  const [key] = await approvedKeys(session, [requester], "recipient");
  if (identity.problem || reason.problem || !key) throw new Failure("cannot_release");
  return session.vault.call("keyPacket", identity.sessionKey, key);
}

export async function decide(
  session: Session,
  request: OpenedRequest,
  approve: boolean,
  attempt: Attempt,
): Promise<void> {
  const { id, report_id } = request.stored;
  const body = { approve, key_packet: approve ? await releaseOuterKey(session, request) : undefined };
  await session
    .request("PUT /reports/{id}/identity-requests/{request}", { id: report_id, request: id, body }, attempt)
    .catch((error) => Promise.reject(hasCode(error, "not_found") ? new Failure("request_gone") : error));
}
