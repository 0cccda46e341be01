import { useLayoutEffect, useState } from "preact/hooks";
import type { Attempt } from "../../../api/attempt";
import type { Channel } from "../../../api/types";
import type { Session } from "../../../client/session";
import { Failure, hasCode } from "../../../failure";
import { t } from "../../../i18n";
import { Await, ErrorNotice } from "../../../ui/feedback";
import { Choice } from "../../../ui/fields";
import { useLoad } from "../../../ui/hooks";
import { type SiteProps, SiteText, Title } from "../../../ui/layout";
import { useTask } from "../../../ui/task";
import { useDiscardDrafts } from "../draft";
import {
  type AskedStep,
  ask,
  collectAnswers,
  filesOnShow,
  hasProblems,
  isBlank,
  type Value,
} from "../questionnaire/answers";
import { StepProgress, Steps } from "../questionnaire/Steps";
import { asSeen, readersNow } from "./choice";
import { changeOfGuard, checkIdentity, IdentityFields, type TypedIdentity } from "./IdentityParts";
import { ReaderFields, ReadersChanged } from "./ReaderFields";
import type { Sent } from "./Receipt";
import { Review } from "./Review";
import { useReportDraft } from "./reportDraft";
import { BackButton } from "./StartParts";

const FILE_TROUBLES = ["picture_held", "upload_failed"];
/** The refusals that only a change in the form can answer. */
const FOR_THE_FORM = [
  ...FILE_TROUBLES,
  "check_answers",
  "wrong_readers",
  "identity_closed",
  "custodians_hidden",
  "too_large",
  "proxy_limit",
];

interface Props extends SiteProps {
  /** The channel to begin in, unless a report is held already. */
  channel: Channel;
  /** The recipient who types the report in, if the whistleblower does not. */
  enteredBy?: Session;
  /** The position of the step that the browser's history is at. The review comes after the last. */
  step: number;
  onStep(step: number, how?: "replace"): void;
  /** Leads back from the first step. */
  onLeave(): void;
  /** Takes everything off the page, and lets uploads and sending go on. */
  covered?: boolean;
  onSent(sent: Sent): void;
}

/** Takes a person through a channel's questions and the review, and sends the report. */
export function ReportForm({ site, reloadSite, channel: begun, enteredBy, step, covered, ...on }: Props) {
  const { onStep, onLeave, onSent } = on;
  const { submission, change, isHeld, ...draft } = useReportDraft(site, begun, enteredBy);
  const { channel, values, choice, identity, custodians, unconfirmed } = draft;
  const current = site.channels.find(({ id }) => id === channel.id) ?? { ...channel, recipients: [] };
  const discard = useDiscardDrafts();
  const started = useLoad(() => submission.start(current));
  const [checking, sending] = [useTask(), useTask()];
  // Why the person was sent back, and to which step.
  const [setback, setSetback] = useState<{ position: number; error?: unknown }>();
  const [timesSentBack, setTimesSentBack] = useState(0);
  // Nothing may be sent from behind another page, where nobody could cancel it or see its receipt.
  useLayoutEffect(() => () => void sending.cancel(), []);

  const { uploads } = submission;
  const readers = readersNow(choice, current);
  const guard = identity && changeOfGuard(custodians, current.custodians);
  const haveReadersChanged =
    readers.added.length + readers.gone.length > 0 || readers.problem === "choose_everyone" || guard !== undefined;
  const identityToSend = identity && { given: identity, custodians: custodians ?? current.custodians };
  const steps = ask(channel.questionnaire, values, uploads.list);
  const last = steps.length - 1;
  const stuckIn = (within: AskedStep[]) => filesOnShow(within, uploads.list).find(({ isStuck }) => isStuck);

  // The browser's Forward button leads no further than Next would.
  const faulty = steps.findIndex(hasProblems);
  const mayReview = !haveReadersChanged && !readers.problem && !(identity && isBlank(identity.name));
  const furthest = faulty >= 0 ? faulty : last + Number(mayReview);
  const locked = sending.busy || unconfirmed !== undefined;
  const position = locked ? steps.length : Math.min(step, furthest);
  useLayoutEffect(() => {
    if (position >= step || locked) return;
    setSetback({ position });
    onStep(position, "replace");
  });

  function move(to: number, error?: unknown): void {
    setSetback(error ? { position: to, error } : undefined);
    if (to !== step) onStep(to);
  }

  function sendBack(error: unknown): void {
    const withFile = steps.findIndex((one) => stuckIn([one]));
    setTimesSentBack((times) => times + 1);
    move(withFile < 0 ? last : withFile, error);
  }

  async function review() {
    const stuck = stuckIn(steps);
    if (stuck) return sendBack(new Failure(stuck.state === "held" ? "picture_held" : "upload_failed"));
    if (readers.problem) throw new Failure(readers.problem);
    if (identity) checkIdentity(identity);
    change((before) => ({ choice: asSeen(before.choice, current), custodians: identity && current.custodians }));
    move(steps.length);
  }

  async function send(attempt: Attempt) {
    let isUnconfirmed = unconfirmed !== undefined;
    try {
      const { receipt, at } = await submission.send(
        {
          channel,
          recipients: readers.chosen,
          files: filesOnShow(steps, uploads.list),
          answers(files) {
            // A file that was dropped meanwhile may have been a required answer.
            const asked = ask(channel.questionnaire, values, files);
            if (asked.some(hasProblems)) throw new Failure("check_answers");
            return collectAnswers(asked);
          },
          identity: identityToSend,
          unconfirmed,
          hold(sealed) {
            isUnconfirmed = sealed !== undefined;
            change(() => ({ unconfirmed: sealed }));
          },
        },
        attempt,
      );
      discard();
      onSent({ receipt, channel: current, at });
    } catch (error) {
      if (hasCode(error, "wrong_readers", "channel_closed", "identity_closed")) await reloadSite();
      if (isUnconfirmed || !hasCode(error, ...FOR_THE_FORM)) throw error;
      sendBack(error);
    }
  }

  if (covered) return null;

  const setIdentity = (changed: TypedIdentity | undefined) =>
    change((before) => ({ identity: changed, custodians: changed && (before.custodians ?? current.custodians) }));
  const set = (path: string, value: Value) => change((before) => ({ values: { ...before.values, [path]: value } }));
  const choose = (wanted: Record<string, boolean>) =>
    change(({ choice }) => ({ choice: { ...choice, wanted: { ...choice.wanted, ...wanted } } }));
  const closing = (
    <div class="part stack">
      <ReaderFields channel={current} readers={readers} wording={enteredBy ? "enter" : "form"} onChange={choose} />
      {submission.pins.length > 0 && <p class="hint">{t("form.verified")}</p>}
      {(current.ask_identity || identity) && (
        <Choice
          label={t(enteredBy ? "enter.identity" : "identity.offer")}
          hint={t("identity.offerHint")}
          checked={identity !== undefined}
          onChange={(given) => setIdentity(given ? { name: "", contact: "" } : undefined)}
        />
      )}
      {identity && (
        <IdentityFields
          value={identity}
          onChange={setIdentity}
          recipients={readers.chosen}
          custodians={current.custodians}
        />
      )}
    </div>
  );

  const wasSentBack = setback?.position === position;
  const error = wasSentBack ? setback.error : undefined;
  const isMended = hasCode(error, ...FILE_TROUBLES)
    ? !stuckIn(steps)
    : hasCode(error, "check_answers") || (haveReadersChanged && hasCode(error, "wrong_readers"));
  const notice = (
    <>
      {haveReadersChanged && <ReadersChanged readers={readers} guard={guard} />}
      {!isMended && <ErrorNotice error={error} />}
    </>
  );
  // A failed check keeps nobody from what they have written: Send checks again. An unconfirmed report is sealed already.
  const ready = { ...started, value: isHeld || started.value, error: unconfirmed ? undefined : started.error };
  return (
    <div class="report-form stack">
      {position === 0 && <BackButton onClick={onLeave} />}
      <StepProgress position={position} total={steps.length + 1}>
        <SiteText text={current.name} />
      </StepProgress>
      {!ready.value && ready.error !== undefined && <Title>{t("form.title")}</Title>}
      <Await loaded={ready}>
        {() =>
          position <= last ? (
            <Steps
              // Being sent back starts anew, with the focus on the heading.
              key={timesSentBack}
              steps={steps}
              position={position}
              onMove={move}
              filling={{ values, set, uploads, showProblems: wasSentBack }}
              Heading={Title}
              task={checking}
              onFinish={review}
              finishLabel={t("form.review")}
              notice={notice}
              closing={closing}
            />
          ) : (
            <Review
              site={site}
              submission={submission}
              questionnaire={channel.questionnaire}
              steps={steps}
              recipients={unconfirmed ? choice.shown.filter(({ id }) => choice.wanted[id]) : readers.chosen}
              identity={identityToSend}
              entered={enteredBy !== undefined}
              isUnconfirmed={unconfirmed !== undefined}
              task={sending}
              onSend={send}
              onChange={move}
            />
          )
        }
      </Await>
    </div>
  );
}
