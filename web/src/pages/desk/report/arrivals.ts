// What a recipient has not read in a report, and on which tab they would see it. The server keeps one mark for each
// recipient, so the mark can go no further than the first thing that they have not been shown.

import type { Item, Report } from "../../../api/types";

export const PARTS = ["answers", "conversation", "files", "history"] as const;

export type Part = (typeof PARTS)[number];

const SHOWN_ON = {
  answers: ["answers"],
  // The answers say how many files came with them.
  firstFile: ["answers", "conversation", "files"],
  laterFile: ["conversation", "files"],
  text: ["conversation"],
  message: ["conversation"],
  // These are told above the tabs.
  identity: PARTS,
  decision: PARTS,
} as const satisfies Record<string, readonly Part[]>;

export interface Arrival {
  sequence: number;
  kind: keyof typeof SHOWN_ON;
}

type Listed = { stored: Pick<Item, "sequence" | "created_at" | "author_key">; mine: boolean };

interface Contents {
  stored: Pick<Report, "created_at"> & { identity: Pick<Report["identity"], "inner" | "request"> };
  items: Record<"comment" | "message" | "note" | "file", Listed[]>;
}

const ANSWERS_SEQUENCE = 1;

/** Whether a file was sent together with the answers. */
export const isFirstFile = (report: Pick<Report, "created_at">, { stored }: Listed) =>
  !stored.author_key && stored.created_at === report.created_at;

/** Lists what others have added to a report after a read mark. */
export function arrivalsAfter(mark: number, { stored, items }: Contents): Arrival[] {
  const { inner, request } = stored.identity;
  const fromOthers = (listed: Listed[], kindOf: (item: Listed) => Arrival["kind"]) =>
    listed.filter(({ mine }) => !mine).map((item) => ({ sequence: item.stored.sequence, kind: kindOf(item) }));
  const all: Arrival[] = [
    { sequence: ANSWERS_SEQUENCE, kind: "answers" },
    ...fromOthers(items.file, (file) => (isFirstFile(stored, file) ? "firstFile" : "laterFile")),
    ...fromOthers([...items.comment, ...items.note], () => "text"),
    ...fromOthers(items.message, () => "message"),
  ];
  if (inner) all.push({ sequence: inner.sequence, kind: "identity" });
  if (request?.sequence && request.state !== "pending") all.push({ sequence: request.sequence, kind: "decision" });
  return all.filter(({ sequence }) => sequence > mark);
}

export const isShownOn = (part: Part, { kind }: Arrival) => (SHOWN_ON[kind] as readonly Part[]).includes(part);

export const isAboveTabs = ({ kind }: Arrival) => SHOWN_ON[kind] === PARTS;

/** Returns how far a report has been read by someone who was shown everything but unseen. */
export const readUpTo = (lastSequence: number, unseen: Arrival[]) =>
  unseen.reduce((mark, { sequence }) => Math.min(mark, sequence - 1), lastSequence);
