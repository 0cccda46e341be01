// Adds to a report. Nothing goes to anyone whom the person has not been shown.

import type { Attempt } from "../api/attempt";
import type { Reader } from "../api/types";
import { KINDS } from "../crypto/kinds";
import { Failure, hasCode } from "../failure";
import { VerifiedReport } from "./report";
import type { Uploads } from "./transfer/uploads";
import { type Audience, type Target, Writer } from "./writer";

export type { Audience };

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

/** Returns who would read a new item on the report as it is shown. */
export const audienceOf = (report: VerifiedReport, target: Target) => Writer.for(report).audience(target);

/** Fails unless the key of everyone in that audience passes its check. */
export const checkAudience = (report: VerifiedReport, target: Target) => Writer.for(report).keys(target);

/** Returns what someone who was shown one audience must be asked before writing to another. Fewer readers are no risk. */
export function changeOfReaders(shown: Audience, audience: Audience): ReadersChange | undefined {
  const [unseen, gone] = [lacking(staffIn(audience), staffIn(shown)), lacking(staffIn(shown), staffIn(audience))];
  if (unseen.length === 0 && audience.whistleblower === shown.whistleblower) return undefined;
  const withNewKey = unseen.filter((one) => gone.some(({ id, name }) => id === one.id && name === one.name));
  return { audience, added: unseen.filter((one) => !withNewKey.includes(one)), withNewKey };
}

/** Returns the writer for a report's present readers, once the person has agreed to any who are new. */
async function writerForNow(
  shown: VerifiedReport,
  refused: Writer,
  target: Target,
  confirm: ConfirmReaders,
  attempt: Attempt,
) {
  const writer = Writer.for(await VerifiedReport.open(shown.session, shown.stored.id, attempt));
  // A key that fails its check is refused, and not offered.
  await writer.keys(target);
  const [before, audience] = [refused.audience(target), writer.audience(target)];
  const change = changeOfReaders(before, audience);
  if (change) {
    if (!(await confirm(change))) throw new Failure("cancelled");
    return writer;
  }
  // A message has no reader left once its recipient is gone.
  return staffIn(audience).length < staffIn(before).length && target.kind !== "message" ? writer : undefined;
}

/** Returns a function that runs a write for the readers on show, and again for new ones only if the person agrees. */
export function withConfirmedReaders(shown: VerifiedReport, target: Target, confirm: ConfirmReaders, attempt: Attempt) {
  let writer = Writer.for(shown);
  return async (send: (writer: Writer) => Promise<unknown>): Promise<void> => {
    for (;;) {
      try {
        await send(writer);
        return;
      } catch (error) {
        const next = hasCode(error, "wrong_readers") && (await writerForNow(shown, writer, target, confirm, attempt));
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
  attempt: Attempt,
): Promise<void> {
  const {
    session,
    stored: { id },
  } = report;
  const { kind, recipientID } = item;
  const write = withConfirmedReaders(report, item, confirm, attempt);
  return write(async (writer) => {
    const body = await writer.seal(item);
    await (kind === "message"
      ? session.request("POST /reports/{id}/messages", { id, body: { ...body, recipient_id: recipientID } }, attempt)
      : session.request(`POST /reports/{id}/${KINDS[kind].list}`, { id, body }, attempt));
  });
}

/** Adds the picked files to a report when they are uploaded, and takes each off the list. */
export function sendFiles(
  report: VerifiedReport,
  uploads: Uploads,
  confirm: ConfirmReaders,
  attempt: Attempt,
): Promise<void> {
  const {
    session,
    stored: { id },
  } = report;
  const write = withConfirmedReaders(report, { kind: "file" }, confirm, attempt);
  return uploads.attach(
    uploads.list,
    async (finished) => {
      for (const upload of finished) {
        // It can be removed while the files before it are being sent.
        if (!uploads.list.includes(upload)) continue;
        await write(async (writer) =>
          session.request("POST /reports/{id}/files", { id, body: await upload.seal(writer) }, attempt),
        );
        uploads.forget(upload);
      }
    },
    attempt.signal,
  );
}
