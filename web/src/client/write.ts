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
  /** Those of them who were not shown. */
  added: Reader[];
  /** Those who were shown, but with another key. */
  withNewKey: Reader[];
}

/** Shows the person a change of readers, and resolves to whether they still want to send. */
export type ConfirmReaders = (change: ReadersChange) => Promise<boolean>;

/** Where a text goes. */
export type Thread = Target<"comment" | "message" | "note" | "label">;

const staffIn = ({ recipients, custodians }: Audience) => [...recipients, ...custodians];

const lacking = (all: Reader[], others: Reader[]) =>
  all.filter((one) => !others.some(({ id, public_key }) => id === one.id && public_key === one.public_key));

/** Returns the writer for a report's present readers, once the person has agreed to any who are new. */
async function writerForNow(shown: VerifiedReport, refused: Writer, target: Target, confirm: ConfirmReaders) {
  const writer = Writer.for(await VerifiedReport.open(shown.session, shown.stored.id));
  // A key that fails its check is refused, and not offered.
  await writer.keys(target);
  const [before, audience] = [refused.audience(target), writer.audience(target)];
  const [unseen, gone] = [lacking(staffIn(audience), staffIn(before)), lacking(staffIn(before), staffIn(audience))];
  if (unseen.length > 0 || audience.whistleblower !== before.whistleblower) {
    const withNewKey = unseen.filter((one) => gone.some(({ id, name }) => id === one.id && name === one.name));
    const added = unseen.filter((one) => !withNewKey.includes(one));
    if (!(await confirm({ audience, added, withNewKey }))) throw new Failure("cancelled");
    return writer;
  }
  // Fewer of the same people is no risk. But a message has no reader left once its recipient is gone.
  return gone.length > 0 && target.kind !== "message" ? writer : undefined;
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
        const next = hasCode(error, "wrong_readers") && (await writerForNow(shown, writer, target, confirm));
        if (!next) throw error;
        writer = next;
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
