// Where a person can write to on a report, and how the page words who reads what.

import type { VerifiedReport } from "../../../client/report";
import type { Thread } from "../../../client/write";
import { t } from "../../../i18n";
import { formatNames } from "../../../i18n/format";
import type { Entry } from "./entries";

export interface Destination {
  /** Names its draft. */
  key: string;
  title: string;
  thread: Thread & { kind: "comment" | "message" | "note" };
  /** Says who reads it. */
  readers: string;
  /** The words on the button that sends. */
  action: string;
  /** Set if the whistleblower does not get it. */
  inside?: boolean;
  /** Says why nothing can be sent there, if so. */
  closed?: string;
}

/** The key of comments. Files go to the same people, and so are attached only there. */
export const EVERYONE = "everyone";

const PRIVATELY = "to/";

/** Returns the key for private messages between the whistleblower and a recipient. */
export const keyOfMessages = (recipientID: string | undefined) => PRIVATELY + recipientID;

function nameOf({ stored }: VerifiedReport, recipientID: unknown): string {
  const known = [...stored.recipients, ...stored.authors].find(({ id }) => id === recipientID);
  return String(known?.name ?? t("thread.formerRecipient"));
}

function whistleblowersDestinations(report: VerifiedReport, inUse: string[]): Destination[] {
  const { recipients } = report.stored;
  const present = recipients.map(({ id }) => id);
  const wanted = inUse.filter((key) => key.startsWith(PRIVATELY)).map((key) => key.slice(PRIVATELY.length));
  const action = t("thread.send");
  const privately = (recipientID: string): Destination => {
    const name = nameOf(report, recipientID);
    return {
      key: keyOfMessages(recipientID),
      title: t("thread.onlyWith", { name }),
      thread: { kind: "message", recipientID },
      readers: t("thread.readOnlyBy", { name }),
      action,
      closed: present.includes(recipientID) ? undefined : t("thread.noLongerRecipient"),
    };
  };
  return [
    {
      key: EVERYONE,
      title: t("thread.allRecipients"),
      thread: { kind: "comment" },
      readers: t("thread.readBy", { names: formatNames(recipients) }),
      action,
      closed: recipients.length > 0 ? undefined : t("error.no_recipients"),
    },
    ...[...new Set([...present, ...wanted])].map(privately),
  ];
}

function recipientsDestinations({ stored, session }: VerifiedReport): Destination[] {
  const names = formatNames(stored.recipients);
  const reaches = stored.wb_has_access;
  return [
    {
      key: EVERYONE,
      title: t("thread.everyone"),
      thread: { kind: "comment" },
      readers: t(reaches ? "thread.readByBothSides" : "thread.readByRecipients", { names }),
      action: t(reaches ? "thread.sendToWhistleblower" : "thread.sendToRecipients"),
      inside: !reaches,
    },
    {
      key: keyOfMessages(session.userID),
      title: t("thread.private"),
      thread: { kind: "message", recipientID: session.userID },
      readers: t("thread.readOnlyByWhistleblower"),
      action: t("thread.sendToWhistleblower"),
      closed: reaches ? undefined : t("error.access_ended"),
    },
    {
      key: "notes",
      title: t("thread.notes"),
      thread: { kind: "note" },
      readers: t("thread.readByRecipients", { names }),
      action: t("thread.saveNote"),
      inside: true,
    },
  ];
}

/** A recipient who has left stays on the list, closed, while their key is in use: no text may fall to someone else. */
export const destinationsOf = (report: VerifiedReport, inUse: string[] = []): Destination[] =>
  report.session.side === "whistleblower" ? whistleblowersDestinations(report, inUse) : recipientsDestinations(report);

/** Says how far an entry reaches, and words that. */
export function reachOf(report: VerifiedReport, { kind, item }: Entry): ["shared" | "private" | "inside", string] {
  const { recipient_id, created_at } = item.stored;
  if (report.session.side === "whistleblower") {
    if (kind !== "message") return ["shared", t("thread.reach.recipients")];
    return ["private", t("thread.reach.onlyWith", { name: nameOf(report, recipient_id) })];
  }
  if (kind === "message") return ["private", t("thread.reach.private")];
  if (kind === "note") return ["inside", t("thread.reach.note")];
  const { wb_has_access, wb_access_ends_at } = report.stored;
  const cameTooLate =
    !wb_has_access && item.stored.author_key && Date.parse(created_at) >= Date.parse(wb_access_ends_at);
  return cameTooLate ? ["inside", t("thread.reach.tooLate")] : ["shared", t("thread.reach.everyone")];
}
