import type { Attempt } from "../api/attempt";
import type { Reader, Schemas } from "../api/types";
import type { Opened } from "../crypto/format";
import { isShared, type Kind, LISTED_KINDS } from "../crypto/kinds";
import { hasCode } from "../failure";
import { approvedKeys } from "./approval";
import { VerifiedReport } from "./report";
import type { Session } from "./session";

/** Only an item that verifies in its place gets a key packet, so a server cannot slip in something from elsewhere. */
async function keyPacketsFor(report: VerifiedReport, colleague: Reader): Promise<Schemas["KeyPacket"][]> {
  const { session, stored } = report;
  const { inner, outer, guarded } = stored.identity;
  const [key] = await approvedKeys(session, [colleague], "recipient");
  const packets: Schemas["KeyPacket"][] = [];
  async function share(kind: Kind, item_id: string, content: Opened<unknown> | undefined) {
    if (!isShared(kind, guarded)) return;
    // That an identity is guarded is also its whistleblower's word, which the server cannot take back.
    const isFit = key && content && !content.problem && isShared(kind, content.header.guarded);
    packets.push({
      item_id,
      packet: isFit ? await session.vault.call("keyPacket", content.sessionKey, key) : undefined,
    });
  }
  if (stored.enc_answers) await share("answers", stored.id, report.answers);
  for (const kind of LISTED_KINDS)
    for (const item of report.items[kind]) await share(kind, item.stored.id, item.content);
  if (inner) await share("identity_key", inner.id, (await report.openItem("identity_key", inner)).content);
  if (outer) await share("identity", outer.id, (await report.openItem("identity", outer)).content);
  return packets;
}

type Terms = Pick<Schemas["Grant"], "hand_over" | "give_up_to">;

async function sendGrant(
  session: Session,
  id: string,
  colleague: Reader,
  terms: Terms,
  attempt: Attempt,
): Promise<void> {
  async function send() {
    const key_packets = await VerifiedReport.open(session, id, attempt).then(
      (report) => keyPacketsFor(report, colleague),
      // An earlier try may have handed the report over, which the server confirms if it is asked again.
      (error) => (terms.hand_over && hasCode(error, "not_found") ? [] : Promise.reject(error)),
    );
    const body = { user_id: colleague.id, key_packets, ...terms };
    await session.request("POST /reports/{id}/recipients", { id, body }, attempt);
  }
  // Here the refusal means that an item has arrived meanwhile. The one new reader stays the same.
  await send().catch((error) => (hasCode(error, "wrong_readers") ? send() : Promise.reject(error)));
}

export const grant = (session: Session, id: string, colleague: Reader, attempt: Attempt) =>
  sendGrant(session, id, colleague, {}, attempt);

/** Gives a colleague access and gives up one's own, unless that would lose an unread private message after giveUpTo. */
export const handOver = (session: Session, id: string, colleague: Reader, giveUpTo: number, attempt: Attempt) =>
  sendGrant(session, id, colleague, { hand_over: true, give_up_to: giveUpTo }, attempt);

/** Gives up one's own access, on the terms of {@link handOver}. Having lost it already is no failure. */
export const leave = (session: Session, id: string, giveUpTo: number, attempt: Attempt) =>
  session
    .request("POST /reports/{id}/departure", { id, body: { give_up_to: giveUpTo } }, attempt)
    .catch((error) => (hasCode(error, "not_found") ? undefined : Promise.reject(error)));

export const revoke = (session: Session, id: string, userID: string, attempt: Attempt) =>
  session.request("DELETE /reports/{id}/recipients/{part}", { id, part: userID }, attempt);
