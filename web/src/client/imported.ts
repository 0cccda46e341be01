import type { Attempt } from "../api/attempt";
import { serverTime } from "../api/site";
import type { Item } from "../api/types";
import type { Opened } from "../crypto/format";
import { type Kind, LISTED_KINDS } from "../crypto/kinds";
import { Failure } from "../failure";
import { approvedKeys } from "./approval";
import { answersItem } from "./items";
import { VerifiedReport } from "./report";
import type { Session } from "./session";

/** Encrypts an imported report: each item that the session can read, to the recipients who could read it before. */
export async function encryptImported(session: Session, id: string, attempt: Attempt): Promise<void> {
  const report = await VerifiedReport.open(session, id, attempt);
  const { stored } = report;
  if (!stored.legacy) return;
  if (stored.recipients.some(({ public_key }) => !public_key)) throw new Failure("keys_missing");
  async function seal(kind: Kind, item: Item, content: Opened<unknown> | undefined) {
    if (!content || content.problem) throw new Failure("bad_reply");
    const others = stored.recipients.filter(({ id }) => id !== session.userID && item.reader_ids?.includes(id));
    const readers = await approvedKeys(session, others, "recipient");
    // A file keeps the key that its segments have.
    const sessionKey = kind === "file" ? content.sessionKey : undefined;
    const sealing = {
      place: { kind, report_id: id, id: item.id },
      body: content.body,
      header: { imported: { author_key: item.author_key ?? "" } },
      sessionKey,
      serverTime: serverTime(),
    };
    return { id: item.id, enc_body: await session.vault.call("seal", sealing, [...readers, null]) };
  }
  const items = [await seal("answers", answersItem(stored), report.answers)];
  for (const kind of LISTED_KINDS)
    for (const item of report.items[kind]) items.push(await seal(kind, item.stored, item.content));
  await session.request("POST /reports/{id}/sealing", { id, body: { items } }, attempt);
}
