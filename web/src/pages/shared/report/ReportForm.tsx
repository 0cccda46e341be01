import { useRef, useState } from "preact/hooks";
import { serverTime } from "../../../api/site";
import type { Channel, Reader, Site } from "../../../api/types";
import type { Session } from "../../../client/session";
import { Submission } from "../../../client/submission";
import { Failure, hasCode } from "../../../failure";
import { t } from "../../../i18n";
import { formatNames } from "../../../i18n/format";
import { Await, ErrorNotice } from "../../../ui/feedback";
import { Checkboxes, Choice } from "../../../ui/fields";
import { useLeaveWarning, useLoad, useOwned, useRedraw, useTask } from "../../../ui/hooks";
import { Card, type SiteProps, Title } from "../../../ui/layout";
import { linkPin } from "../link";
import { type AskedStep, ask, collectAnswers, filesOnShow, type Value, type Values } from "../questionnaire/answers";
import { Steps } from "../questionnaire/Steps";
import { IdentityFields, type TypedIdentity } from "./IdentityParts";
import type { Sent } from "./Receipt";
import { isAtReview, Review } from "./Review";

const FILE_TROUBLES = ["picture_held", "upload_failed"];
/** The refusals that only a change in the form can answer. */
const FOR_THE_FORM = [
  ...FILE_TROUBLES,
  "wrong_readers",
  "choose_recipient",
  "identity_closed",
  "custodians_hidden",
  "too_large",
  "proxy_limit",
];

interface Props extends SiteProps {
  /** The channel as it was when the person began. Its questions stay, even if the site's change. */
  channel: Channel;
  /** The recipient who types the report in, if the whistleblower does not. */
  enteredBy?: Session;
  onSent(sent: Sent): void;
}

interface RecipientsProps {
  channel: Channel;
  chosen: Reader[];
  onChange(ids: string[]): void;
}

function Recipients({ channel, chosen, onChange }: RecipientsProps) {
  if (!channel.choose_recipients || channel.recipients.length === 1) {
    return <p>{t("form.readers", { names: formatNames(channel.recipients) })}</p>;
  }
  return (
    <Checkboxes
      label={t("form.chooseRecipients")}
      hint={t("form.chooseRecipientsHint")}
      faults={["choose_recipient"]}
      options={channel.recipients.map(({ id, name }) => ({ id, label: name }))}
      value={chosen.map(({ id }) => id)}
      onChange={onChange}
    />
  );
}

interface Typed {
  values: Values;
  identity?: TypedIdentity;
}

/** Holds what is typed. A recipient's goes in their drafts too, which outlast the idle lock. */
function useTyped(channel: Channel, enteredBy: Session | undefined) {
  const key = `enter/${channel.id}`;
  const [typed, setTyped] = useState<Typed>(() => JSON.parse(enteredBy?.drafts[key] || '{"values":{}}'));
  const change = (changed: (before: Typed) => Partial<Typed>) =>
    setTyped((before) => {
      const after = { ...before, ...changed(before) };
      if (enteredBy) enteredBy.drafts[key] = JSON.stringify(after);
      return after;
    });
  return { ...typed, change, forget: () => delete enteredBy?.drafts[key] };
}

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

export function ReportForm({ site, reloadSite, channel: begun, enteredBy, onSent }: Props) {
  const channel = useSameQuestions(begun, site);
  const redraw = useRedraw();
  const submission = useOwned(
    () => new Submission(site, enteredBy, linkPin, redraw),
    (owned) => owned.close(),
  );
  const started = useLoad(() => submission.start(channel));
  const task = useTask();
  const { values, identity, change, forget } = useTyped(channel, enteredBy);
  const [chosenIDs, setChosenIDs] = useState(channel.recipients.map(({ id }) => id));
  // Where the form opens, and why. It is unset while the review is on show.
  const [form, setForm] = useState<{ position: number; error?: unknown } | undefined>({ position: 0 });
  const sealedAt = useRef(0);

  const { uploads } = submission;
  const current = site.channels.find(({ id }) => id === channel.id) ?? channel;
  const mayChoose = current.choose_recipients && current.recipients.length > 1;
  const recipients = current.recipients.filter(({ id }) => !mayChoose || chosenIDs.includes(id));
  const steps = ask(channel.questionnaire, values, uploads.list);
  useLeaveWarning(uploads.list.length > 0 || Object.values(values).some(Boolean));

  const identityToSend = identity && { given: identity, custodians: current.custodians };
  const stuckIn = (within: AskedStep[]) =>
    filesOnShow(within, uploads.list).find(({ state }) => state === "held" || state === "failed");

  function openForm(position: number, error?: unknown): void {
    if (isAtReview()) history.back();
    setForm({ position, error });
  }

  function sendBack(error: unknown): void {
    const withFile = steps.findIndex((step) => stuckIn([step]));
    openForm(withFile < 0 ? steps.length - 1 : withFile, error);
  }

  async function review() {
    const stuck = stuckIn(steps);
    if (stuck) return sendBack(new Failure(stuck.state === "held" ? "picture_held" : "upload_failed"));
    if (mayChoose && recipients.length === 0) throw new Failure("choose_recipient");
    setForm(undefined);
  }

  async function send() {
    try {
      if (recipients.length === 0 && !submission.frozen)
        throw new Failure(mayChoose ? "choose_recipient" : "channel_closed");
      const receipt = await submission.send({
        channel,
        recipients,
        files: filesOnShow(steps, uploads.list),
        answers(files) {
          // The report cannot have arrived earlier, however many tries it takes to hear so.
          sealedAt.current = serverTime();
          return collectAnswers(ask(channel.questionnaire, values, files));
        },
        identity: identityToSend,
      });
      forget();
      onSent({ receipt, channel: current, at: sealedAt.current });
    } catch (error) {
      if (hasCode(error, "wrong_readers", "channel_closed", "identity_closed")) await reloadSite();
      if (submission.frozen || !hasCode(error, ...FOR_THE_FORM)) throw error;
      sendBack(error);
    }
  }

  const setIdentity = (changed: TypedIdentity | undefined) => change(() => ({ identity: changed }));
  const closing = (
    <Card>
      <Recipients channel={current} chosen={recipients} onChange={setChosenIDs} />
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
          recipients={recipients}
          custodians={current.custodians}
        />
      )}
    </Card>
  );
  const set = (path: string, value: Value) => change((before) => ({ values: { ...before.values, [path]: value } }));
  return (
    <div class="stack">
      {started.error !== undefined && <Title>{t("own.title")}</Title>}
      <Await loaded={started} label={t("form.starting")}>
        {() =>
          form ? (
            <Steps
              // Each opening starts anew, with the focus on its heading.
              key={form}
              steps={steps}
              filling={{ values, set, uploads }}
              Heading={Title}
              task={task}
              onFinish={review}
              finishLabel={t("form.review")}
              startAt={form.position}
              notice={(!hasCode(form.error, ...FILE_TROUBLES) || stuckIn(steps)) && <ErrorNotice error={form.error} />}
              closing={closing}
            />
          ) : (
            <Review
              site={site}
              submission={submission}
              questionnaire={channel.questionnaire}
              steps={steps}
              recipients={recipients}
              identity={identityToSend}
              entered={enteredBy !== undefined}
              onSend={send}
              onChange={openForm}
            />
          )
        }
      </Await>
    </div>
  );
}
