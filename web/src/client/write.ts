// Adds to a report. Nothing goes to anyone whom the person has not been shown.

import type { Reader } from "../api/types";
import { KINDS } from "../crypto/kinds";
import { Failure, hasCode } from "../failure";
import { VerifiedReport } from "./report";
import type { Uploads } from "./transfer/uploads";
import { type Audience, type Target, Writer } from "./writer";
export interface ReadersChange {
  /** Who would read it now. */
  audience: Audience;
  /** Those of them who were not shown, or who have another key. */
  added: Reader[];
}

/** Shows the person a change of readers, and resolves to whether they still want to send. */
export type ConfirmReaders = (change: ReadersChange) => Promise<boolean>;

/** Where a text goes. */
export type Thread = Target<"comment" | "message" | "note" | "label">;

const staffIn = ({ recipients, custodians }: Audience) => [...recipients, ...custodians];

/** Returns undefined if there is nothing to ask: the readers are the same. */
function changeBetween(shown: Audience, audience: Audience): ReadersChange | undefined {
  const [before, now] = [staffIn(shown), staffIn(audience)];
  const added = now.filter(
    (one) => !before.some(({ id, public_key }) => id === one.id && public_key === one.public_key),
  );
  const isSame = added.length === 0 && now.length === before.length && audience.whistleblower === shown.whistleblower;
  return isSame ? undefined : { audience, added };
}

/** Returns a function that runs a write for the readers on show, and again for new ones only if the person agrees. */
export function withConfirmedReaders(shown: VerifiedReport, target: Target, confirm: ConfirmReaders) {
  let writer = Writer.for(shown);
  return async (send: (writer: Writer) => Promise<unknown>): Promise<void> => {
    for (;;) {
      try {
        await send(writer);
        return;
      } catch (error) {
        if (!hasCode(error, "wrong_readers")) throw error;
        const current = Writer.for(await VerifiedReport.open(shown.session, shown.stored.id));
        // A key that fails its check is refused, and not offered.
        await current.keys(target);
        const change = changeBetween(writer.audience(target), current.audience(target));
        // A whistleblower's message has no readers left once its recipient is gone.
        if (!change || (shown.session.side === "whistleblower" && staffIn(change.audience).length === 0)) throw error;

        if (!(await confirm(change))) throw new Failure("cancelled");
        writer = current;
      }
    }
  };
}

/** Sends a text. Pass the same id to try again, and it is stored once. */
export function sendText(
  report: VerifiedReport,
  item: Thread & { id: string; body: string },
  confirm: ConfirmReaders,
): Promise<void> {
  const {
    session,
    stored: { id },
  } = report;
  const { kind, recipientID } = item;
  const write = withConfirmedReaders(report, item, confirm);
  return write(async (writer) => {
    const body = await writer.seal(item);
    await (kind === "message"
      ? session.request("POST /reports/{id}/messages", { id, body: { ...body, recipient_id: recipientID } })
      : session.request(`POST /reports/{id}/${KINDS[kind].list}`, { id, body }));
  });
}

/** Adds the picked files to a report when they are uploaded, and takes each off the list. */
export function sendFiles(report: VerifiedReport, uploads: Uploads, confirm: ConfirmReaders): Promise<void> {
  const {
    session,
    stored: { id },
  } = report;
  const write = withConfirmedReaders(report, { kind: "file" }, confirm);
  return uploads.attach(uploads.list, async (finished) => {
    for (const upload of finished) {
      await write(async (writer) =>
        session.request("POST /reports/{id}/files", { id, body: await upload.seal(writer) }),
      );
      uploads.forget(upload);
    }
  });
}
