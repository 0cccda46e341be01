import { useRef, useState } from "preact/hooks";
import type { Channel, Reader } from "../api/types";
import { Failure, hasCode } from "../failure";
import { localized, t } from "../i18n";
import { formatList } from "../i18n/format";
import { collectAnswers, findProblems, type Values } from "../questionnaire/answers";
import { QuestionField } from "../questionnaire/QuestionField";
import { Await, Notice, Progress } from "../ui/feedback";
import { Checkboxes, Form, Submit } from "../ui/fields";
import { useLeaveWarning, useLoad, useOwned, useRedraw, useTask } from "../ui/hooks";
import { Card, type SiteProps, Title } from "../ui/layout";
import { Submission } from "./submission";

interface Props extends SiteProps {
  /** The channel as it was when the person began. Its questions stay, even if the site's change. */
  channel: Channel;
  onSent(receipt: string): void;
}

function Sending({ submission }: { submission: Submission }) {
  const { prepared, uploads } = submission;
  if (prepared < 1) return <Progress label={t("form.preparing")} done={prepared} />;
  if (uploads.list.some(({ state }) => state !== "done"))
    return <Progress label={t("form.uploading")} done={uploads.done} />;
  return <Progress label={t("form.sending")} />;
}

interface RecipientsProps {
  channel: Channel;
  chosen: Reader[];
  onChange(ids: string[]): void;
}

function Recipients({ channel, chosen, onChange }: RecipientsProps) {
  if (!channel.choose_recipients || channel.recipients.length === 1) {
    return <p>{t("form.readers", { names: formatList(channel.recipients.map(({ name }) => name)) })}</p>;
  }
  return (
    <Checkboxes
      label={t("form.chooseRecipients")}
      hint={t("form.chooseRecipientsHint")}
      options={channel.recipients.map(({ id, name }) => ({ id, label: name }))}
      value={chosen.map(({ id }) => id)}
      onChange={onChange}
    />
  );
}

export function ReportForm({ site, reloadSite, channel, onSent }: Props) {
  const redraw = useRedraw();
  const submission = useOwned(
    () => new Submission(site, redraw),
    (owned) => owned.close(),
  );
  const started = useLoad(() => submission.start());
  const task = useTask();
  const fields = useRef<HTMLFieldSetElement>(null);
  const [values, setValues] = useState<Values>({});
  const [chosenIDs, setChosenIDs] = useState(channel.recipients.map(({ id }) => id));
  const [checked, setChecked] = useState(false);

  const { uploads } = submission;
  const current = site.channels.find(({ id }) => id === channel.id) ?? channel;
  const mayChoose = current.choose_recipients && current.recipients.length > 1;
  const recipients = current.recipients.filter(({ id }) => !mayChoose || chosenIDs.includes(id));
  const questions = channel.questionnaire.steps.flatMap((step) => step.questions);
  const problems = findProblems(questions, values, uploads.list);
  useLeaveWarning(uploads.list.length > 0 || Object.values(values).some(Boolean));

  async function send() {
    setChecked(true);
    if (problems.size > 0) {
      setTimeout(() =>
        fields.current
          ?.querySelector<HTMLElement>("[aria-invalid=true], [data-invalid=true] :is(input, button)")
          ?.focus(),
      );
      throw new Failure("check_answers");
    }
    try {
      if (recipients.length === 0) throw new Failure(mayChoose ? "choose_recipient" : "channel_closed");
      const answers = (files: typeof uploads.list) => collectAnswers(questions, values, files);
      onSent(await submission.send({ channel, recipients, files: uploads.list, answers }));
    } catch (error) {
      if (hasCode(error, "wrong_readers", "channel_closed")) await reloadSite();
      throw error;
    }
  }

  const action = <Submit task={task}>{t(submission.frozen && !task.busy ? "common.tryAgain" : "form.send")}</Submit>;
  return (
    <Await loaded={started} label={t("form.starting")}>
      {() => (
        <Form task={task} onSubmit={send} actions={action}>
          <fieldset ref={fields} class="stack" disabled={submission.frozen || task.busy}>
            {channel.questionnaire.steps.map((step) => (
              <div key={step.id} class="stack">
                <Title>{localized(step.title)}</Title>
                <p class="lead written">{localized(step.description)}</p>
                <Card>
                  {step.questions.map((question) => (
                    <QuestionField
                      key={question.id}
                      question={question}
                      value={values[question.id] ?? ""}
                      onChange={(value) => setValues((others) => ({ ...others, [question.id]: value }))}
                      error={checked ? problems.get(question.id) : undefined}
                      uploads={uploads}
                    />
                  ))}
                </Card>
              </div>
            ))}
            <Card>
              <Recipients channel={current} chosen={recipients} onChange={setChosenIDs} />
            </Card>
          </fieldset>
          {task.busy && <Sending submission={submission} />}
          {!task.busy && submission.frozen && <Notice tone="warning">{t("form.unconfirmed")}</Notice>}
        </Form>
      )}
    </Await>
  );
}
