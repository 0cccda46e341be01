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

/** Gives a colleague access to a report, and with handOver gives up one's own. */
export async function grant(session: Session, id: string, colleague: Reader, handOver: boolean): Promise<void> {
  async function attempt() {
    const key_packets = await keyPacketsFor(await VerifiedReport.open(session, id), colleague);
    await session.request("POST /reports/{id}/recipients", {
      id,
      body: { user_id: colleague.id, hand_over: handOver, key_packets },
    });
  }
  // Here the refusal means that an item has arrived meanwhile. The one new reader stays the same.
  await attempt().catch((error) => (hasCode(error, "wrong_readers") ? attempt() : Promise.reject(error)));
}

export const revoke = (session: Session, id: string, userID: string) =>
  session.request("DELETE /reports/{id}/recipients/{part}", { id, part: userID });
