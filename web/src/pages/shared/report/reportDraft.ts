import { useLayoutEffect, useRef } from "preact/hooks";
import type { Channel, Reader, Site } from "../../../api/types";
import type { Session } from "../../../client/session";
import { type Sealed, Submission } from "../../../client/submission";
import { useDraft, useDraftWork } from "../draft";
import { linkPin } from "../link";
import type { Values } from "../questionnaire/answers";
import { firstChoice, type ReaderChoice } from "./choice";
import type { TypedIdentity } from "./IdentityParts";

/** All that has been typed or chosen for a new report. */
export interface ReportDraft {
  /** The channel as it was when the person began. Its questions stay, even if the site's change. */
  channel: Channel;
  values: Values;
  choice: ReaderChoice;
  identity?: TypedIdentity;
  /** Those whom the person was shown as guarding the identity. It is sealed for no others. */
  custodians?: Reader[];
  /** Set while the server may have the report without our knowing. Changes could then be lost, so none are allowed. */
  unconfirmed?: Sealed;
}

/** The page's one unsent report, or null. */
export const useHeldReport = () => useDraft<ReportDraft | null>("report", null);

const isUntouched = ({ values, choice, identity, unconfirmed }: ReportDraft) =>
  !identity && !unconfirmed && !Object.values(values).some(Boolean) && Object.values(choice.wanted).every(Boolean);

/** Takes the same questions from a later reply, which may be in another language. Changed ones are not taken. */
function useSameQuestions(begun: Channel, site: Site): Channel {
  const latest = useRef(begun);
  const later: Channel = site.channels.find(({ id }) => id === begun.id) ?? begun;
  const { questionnaire, shownLanguages } = later;
  const isSame =
    later.questionnaire_version === begun.questionnaire_version &&
    later.questionnaire_sha256 === begun.questionnaire_sha256;
  if (isSame && questionnaire !== begun.questionnaire) latest.current = { ...begun, questionnaire, shownLanguages };
  return latest.current;
}

/** Goes on with the held report, or begins one in a channel. It is held from the first answer, choice or file. */
export function useReportDraft(site: Site, begun: Channel, enteredBy: Session | undefined) {
  const held = useHeldReport();
  const submission = useDraftWork<Submission>(
    "submission",
    (onChange, kept) => new Submission(site, enteredBy, linkPin, onChange, kept),
  );
  const latest = useRef<ReportDraft>({ channel: begun, values: {}, choice: firstChoice(begun) });
  const draft = held.value ?? latest.current;

  function change(changed: (before: ReportDraft) => Partial<ReportDraft>): void {
    held.set((stored) => {
      const before = stored ?? latest.current;
      latest.current = { ...before, ...changed(before) };
      return submission.isEmpty && isUntouched(latest.current) ? null : latest.current;
    });
  }

  useLayoutEffect(() => change(() => ({})), [submission.isEmpty]);
  return { ...draft, channel: useSameQuestions(draft.channel, site), isHeld: held.held, submission, change };
}
