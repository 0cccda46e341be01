import type { Reader, Report } from "../api/types";
import type { KeyOrOwn } from "../crypto/keyring";
import { seal } from "../crypto/vault";
import { hasCode } from "../failure";
import { checkApproved, type Wanted } from "./approval";
import { fetchReport, whistleblowerKey } from "./open";
import type { Session } from "./session";
import type { Upload } from "./transfer/upload";
import type { Uploads } from "./transfer/uploads";

/** Where a text goes: the comments, the notes, the labels, or the messages with one recipient. */
export type Thread = { kind: "comment" | "note" | "label" } | { kind: "message"; recipientID: string };

/** Returns the keys to encrypt to, if they are approved. Every key of a member of staff passes through here. */
export async function keysOf(
  session: Session,
  readers: Reader[],
  as: Omit<Wanted, "readers"> = { role: "recipient" },
): Promise<KeyOrOwn[]> {
  await checkApproved(session.vault, session.pins, { ...as, readers: readers.filter(({ id }) => !isOwn(session, id)) });
  return readers.map(({ id, public_key }) => (isOwn(session, id) ? null : String(public_key)));
}

const isOwn = (session: Session, id: string) => session.userID !== undefined && id === session.userID;

async function withWhistleblower(session: Session, report: Report, recipients: Reader[]): Promise<KeyOrOwn[]> {
  const keys = await keysOf(session, recipients);
  return report.wb_has_access ? [...keys, whistleblowerKey(session, report)] : keys;
}

/** A whistleblower's files are for the recipients only. */
const fileReaders = (session: Session, report: Report) =>
  session.userID === undefined
    ? keysOf(session, report.recipients)
    : withWhistleblower(session, report, report.recipients);

/** Runs send, and once more with the report fetched anew if its readers have changed meanwhile. */
export async function withCurrentReaders(
  session: Session,
  report: Report,
  send: (report: Report) => Promise<unknown>,
): Promise<void> {
  try {
    await send(report);
  } catch (error) {
    if (!hasCode(error, "wrong_readers")) throw error;
    await send(await fetchReport(session, report.id));
  }
}

/** Sends a text. Pass the same id to try again, and it is stored once. */
export function sendText(session: Session, shown: Report, thread: Thread, id: string, text: string): Promise<void> {
  return withCurrentReaders(session, shown, async (report) => {
    const recipients = report.recipients.filter(
      (recipient) => thread.kind !== "message" || recipient.id === thread.recipientID,
    );
    const place = { kind: thread.kind, report_id: report.id, id };
    const internal = thread.kind === "note" || thread.kind === "label";
    const readers = await (internal ? keysOf(session, recipients) : withWhistleblower(session, report, recipients));
    const body = { id, enc_body: await seal(session.vault, place, text, readers) };
    return thread.kind === "message"
      ? session.request("POST /reports/{id}/messages", {
          id: report.id,
          body: { ...body, recipient_id: thread.recipientID },
        })
      : session.request(`POST /reports/{id}/${thread.kind}s`, { id: report.id, body });
  });
}

/** Adds the picked files to a report when they are uploaded, and takes each off the list. */
export function sendFiles(session: Session, shown: Report, uploads: Uploads): Promise<void> {
  const send = (upload: Upload) =>
    withCurrentReaders(session, shown, async (report) => {
      const readers = await fileReaders(session, report);
      await session.request("POST /reports/{id}/files", { id: report.id, body: await upload.seal(report.id, readers) });
      uploads.forget(upload);
    });
  return uploads.attach(uploads.list, async (finished) => {
    for (const upload of finished) await send(upload);
  });
}
