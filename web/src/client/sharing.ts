import type { Reader, Report, Schemas } from "../api/types";
import type { Kind, Opened } from "../crypto/format";
import { fetchReport, openAnswers, openItem } from "./open";
import type { Session } from "./session";
import { keysOf, withCurrentReaders } from "./write";

/** Only an item that verifies in its place gets a key packet, so a server cannot slip in something from elsewhere. */
async function keyPacketsFor(session: Session, report: Report, colleague: Reader): Promise<Schemas["KeyPacket"][]> {
  const [key] = await keysOf(session, [colleague]);
  const { inner, outer, guarded } = report.identity;
  const shared: [Kind, (Schemas["Item"] | undefined)[]][] = [
    ["comment", report.comments],
    ["file", report.files],
    ["note", report.notes],
    ["label", report.labels],
    ["identity_key", [inner]],
    ["identity", guarded ? [] : [outer]],
  ];
  const wrap = async (item_id: string, opened: Opened<unknown> | undefined) => ({
    item_id,
    packet:
      opened && !opened.problem ? await session.vault.call("keyPacket", opened.sessionKey, String(key)) : undefined,
  });
  const packets = report.enc_answers ? [await wrap(report.id, await openAnswers(session, report))] : [];
  for (const [kind, items] of shared) {
    for (const item of items)
      if (item) packets.push(await wrap(item.id, (await openItem(session, report, kind, item)).content));
  }
  return packets;
}

/** Gives a colleague access to a report, and with handOver gives up one's own. */
export async function grant(session: Session, id: string, colleague: Reader, handOver: boolean): Promise<void> {
  await withCurrentReaders(session, await fetchReport(session, id), async (report) => {
    const body = {
      user_id: colleague.id,
      hand_over: handOver,
      key_packets: await keyPacketsFor(session, report, colleague),
    };
    await session.request("POST /reports/{id}/recipients", { id, body });
  });
}

export const revoke = (session: Session, id: string, userID: string) =>
  session.request("DELETE /reports/{id}/recipients/{part}", { id, part: userID });
