// What someone is writing on a report. Each destination has a draft of its own, so no text can slip to another.

import { useEffect, useLayoutEffect } from "preact/hooks";
import type { Attempt } from "../../../api/attempt";
import type { VerifiedReport } from "../../../client/report";
import { Uploads } from "../../../client/transfer/uploads";
import {
  type Audience,
  audienceOf,
  type ConfirmReaders,
  changeOfReaders,
  checkAudience,
  sendFiles,
  sendText,
} from "../../../client/write";
import { Failure } from "../../../failure";
import { useDraft, useDraftWork } from "../draft";
import { type Destination, EVERYONE } from "./destinations";
import type { ReportProps } from "./useReport";

interface Begun {
  /** Who was on show when the draft was begun, or was agreed to since. A poll does not change it. */
  shown: Audience;
  /** The text that was last sent, although it may not have arrived, and its id. */
  tried?: { text: string; id: string };
}

/** Holds something for each destination that has a text or files waiting, by its key. */
export const useBegun = () => useDraft<Record<string, Begun | undefined>>("replies", {});

function useAttachments({ session, stored, items }: VerifiedReport): Uploads {
  // Staff are known by name and name their files for the reader, but a photo could tell a stranger where they live.
  const precautions = { removeMetadata: true, replaceName: session.side === "whistleblower" };
  const start = { precautions, earlierFiles: items.file.length };
  const uploads = useDraftWork<Uploads>("files", (onChange, kept) => new Uploads(session.vault, onChange, start, kept));
  uploads.likelyReaders = [
    ...stored.recipients.map(({ public_key }) => public_key),
    ...(session.side === "recipient" && stored.wb_has_access ? [stored.wb_public_key] : []),
  ];
  return uploads;
}

/** The reply to one destination. It calls onArrived if the report turns out to have what seemed not to be sent. */
export function useReply({ report, confirmReaders }: ReportProps, { key, thread }: Destination, onArrived: () => void) {
  const draft = useDraft(`reply/${key}`, "");
  const allBegun = useBegun();
  const attachments = useAttachments(report);
  const uploads = key === EVERYONE ? attachments : undefined;
  const audience = audienceOf(report, thread);
  const begun = allBegun.value[key];
  const change = begun && changeOfReaders(begun.shown, audience);
  const hasFiles = uploads !== undefined && !uploads.isEmpty;
  const held = draft.held || hasFiles;

  const note = (more: Partial<Begun>) =>
    allBegun.set((all) => ({ ...all, [key]: { shown: audience, ...all[key], ...more } }));
  const forget = () => allBegun.set(({ [key]: _, ...others }) => others);

  useLayoutEffect(() => {
    if (held && !begun) note({});
    if (!held && begun) forget();
  }, [held, begun]);

  useEffect(() => {
    const isIn = (kind: "file" | typeof thread.kind, id?: string) =>
      report.items[kind].some(({ mine, stored }) => mine && stored.id === id);
    const files = uploads?.attaching ? [] : (uploads?.list.filter(({ id }) => isIn("file", id)) ?? []);
    for (const file of files) uploads?.remove(file);
    const hasText = begun?.tried?.text === draft.value && isIn(thread.kind, begun.tried.id);
    if (hasText) draft.clear();
    if (hasText || (files.length > 0 && !draft.held && uploads?.isEmpty)) onArrived();
  }, [report]);

  async function send(attempt: Attempt): Promise<void> {
    let shown = begun?.shown ?? audience;
    const confirm: ConfirmReaders = async ({ audience: now }) => {
      const unseen = changeOfReaders(shown, now);
      if (unseen && !(await confirmReaders(unseen))) return false;
      shown = now;
      note({ shown });
      return true;
    };
    await draft.send(async (text, id) => {
      if (change) {
        // A key that fails its check is refused, and not offered.
        await checkAudience(report, thread);
        if (!(await confirm(change))) throw new Failure("cancelled");
      }
      if (uploads && hasFiles) await sendFiles(report, uploads, confirm, attempt);
      if (text.trim() === "") return;
      note({ tried: { text, id } });
      await sendText(report, { ...thread, id, body: text }, confirm, attempt);
      // What was typed meanwhile stays.
      draft.set((now) => (now.startsWith(text) ? now.slice(text.length) : now));
    });
    forget();
  }

  return {
    text: draft.value,
    setText: draft.set,
    uploads,
    held,
    canSend: draft.value.trim() !== "" || hasFiles,
    /** Who would now read it, and was not on show when it was begun. */
    change,
    send,
    discard(): void {
      draft.clear();
      for (const upload of uploads?.list ?? []) uploads?.remove(upload);
    },
  };
}
