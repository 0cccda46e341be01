// Who gets a new report. A channel's recipients can change while someone writes, and the person's choice outlasts that.

import type { Channel, Reader } from "../../../api/types";

type Offer = Pick<Channel, "recipients" | "choose_recipients">;

/** What the person was last shown, and what they made of it. */
export interface ReaderChoice {
  shown: Pick<Reader, "id" | "name">[];
  /** By id. It remembers those who have left the channel, since they may come back. */
  wanted: Record<string, boolean>;
}

/** Someone new is left out where the channel allows that. Nobody who was left out is ever put back. */
const isWanted = ({ wanted }: ReaderChoice, channel: Offer, id: string) => wanted[id] ?? !channel.choose_recipients;

export const firstChoice = ({ recipients }: Offer): ReaderChoice => ({
  shown: recipients.map(({ id, name }) => ({ id, name })),
  wanted: Object.fromEntries(recipients.map(({ id }) => [id, true])),
});

/** Notes that the person has seen the channel as it is now. */
export const asSeen = (choice: ReaderChoice, channel: Offer): ReaderChoice => ({
  shown: channel.recipients.length > 0 ? firstChoice(channel).shown : choice.shown,
  wanted: {
    ...choice.wanted,
    ...Object.fromEntries(channel.recipients.map(({ id }) => [id, isWanted(choice, channel, id)])),
  },
});

/** Sets a choice against the channel as it is now. A channel with no recipients is closed, which changes nobody's place. */
export function readersNow(choice: ReaderChoice, channel: Offer) {
  const { recipients } = channel;
  const lacking = <Person extends { id: string }>(all: Person[], others: { id: string }[]) =>
    all.filter(({ id }) => !others.some((other) => other.id === id));
  const chosen = recipients.filter(({ id }) => isWanted(choice, channel, id));
  const leftOut = lacking(recipients, chosen);
  return {
    chosen,
    leftOut,
    added: lacking(recipients, choice.shown),
    gone: recipients.length > 0 ? lacking(choice.shown, recipients) : [],
    /** The code of the failure that keeps the report from going to the chosen ones. */
    problem:
      leftOut.length > 0 && (channel.choose_recipients ? chosen.length === 0 && "choose_recipient" : "choose_everyone"),
  };
}

export type Readers = ReturnType<typeof readersNow>;
