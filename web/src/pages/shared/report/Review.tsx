import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Attempt } from "../../../api/attempt";
import type { Questionnaire, Site, Text } from "../../../api/types";
import type { Content, Submission } from "../../../client/submission";
import { hasCode } from "../../../failure";
import { localized, t } from "../../../i18n";
import { formatNames } from "../../../i18n/format";
import { Notice, Progress } from "../../../ui/feedback";
import { Form, Submit } from "../../../ui/fields";
import { SiteText, Title } from "../../../ui/layout";
import type { Task } from "../../../ui/task";
import { type AskedStep, collectAnswers, filesOnShow } from "../questionnaire/answers";
import { describeAnswers, describeIdentity } from "../questionnaire/describe";
import { PrivacyButton } from "../Shell";
import { Lines } from "./Answers";
import { whoSeesIdentity } from "./IdentityParts";
import { UploadList } from "./UploadList";

interface Props {
  site: Site;
  submission: Submission;
  questionnaire: Questionnaire;
  steps: AskedStep[];
  recipients: { name: string }[];
  identity: Content["identity"];
  /** Set if a recipient types the report in. */
  entered: boolean;
  /** Set while the report may have arrived. */
  isUnconfirmed: boolean;
  task: Task;
  onSend(attempt: Attempt): Promise<void>;
  /** Asks for the form again, at one of its steps. */
  onChange(position: number): void;
}

function Sending({ submission: { prepared, uploads }, steps, isUnconfirmed }: Props) {
  if (!isUnconfirmed && prepared < 1) return <Progress label={t("form.preparing")} done={prepared} />;
  const isUploading = !isUnconfirmed && filesOnShow(steps, uploads.list).some(({ state }) => state !== "done");
  return <Progress label={t(isUploading ? "form.uploading" : "form.sending")} />;
}

/** Shows a report as it will be sent, and sends it. Once it may have arrived, there is no way back to the form. */
export function Review(props: Props) {
  const { site, submission, questionnaire, steps, recipients, identity, entered, isUnconfirmed, task } = props;
  const { uploads } = submission;
  const [wasCancelled, setCancelled] = useState(false);
  const locked = task.busy || isUnconfirmed;
  const wording = entered ? "enter.review" : "review";
  const last = steps.length - 1;

  const part = (title: string, position: number, content: ComponentChildren, written?: Text) => (
    <section class="part stack tight">
      <div class="heading">
        <h2>
          <SiteText text={written}>{title}</SiteText>
        </h2>
        <button
          type="button"
          class="quiet"
          aria-label={`${t("review.change")}: ${title}`}
          disabled={locked}
          onClick={() => props.onChange(position)}
        >
          {t("review.change")}
        </button>
      </div>
      {content}
    </section>
  );

  function answersOf(step: AskedStep) {
    const lines = describeAnswers(questionnaire, collectAnswers([step]));
    if (lines.length === 0) return <p class="hint">{t("review.unanswered")}</p>;
    return (
      <>
        <Lines lines={lines} />
        <fieldset disabled={isUnconfirmed} role="none">
          <UploadList uploads={uploads} files={filesOnShow([step], uploads.list)} asSent />
        </fieldset>
      </>
    );
  }

  const actions = (
    <>
      <Submit task={task}>{t(isUnconfirmed && !task.busy ? "common.tryAgain" : "form.send")}</Submit>
      {task.busy ? (
        <button key="cancel" type="button" onClick={() => setCancelled(task.cancel())}>
          {t("common.cancel")}
        </button>
      ) : (
        <button type="button" disabled={locked} onClick={() => props.onChange(last)}>
          {t("review.back")}
        </button>
      )}
    </>
  );
  const names = formatNames(recipients);
  // The notice about an unconfirmed report says all that these errors would.
  const error = isUnconfirmed && hasCode(task.error, "network", "stopped") ? undefined : task.error;
  return (
    <Form task={{ ...task, error }} onSubmit={props.onSend} actions={actions}>
      <div class="stack tight">
        <Title>{t(`${wording}.title`)}</Title>
        <p class="lead">{t(`${wording}.lead`)}</p>
      </div>
      {steps.map((step, position) =>
        part(localized(step.step.title) || t("answers.title"), position, answersOf(step), step.step.title),
      )}
      {part(t("review.whoReads"), last, <p>{names ? t("review.readers", { names }) : t("home.channelClosed")}</p>)}
      {part(
        t(entered ? "enter.review.identity" : "identity.own"),
        last,
        identity ? (
          <>
            <Lines lines={describeIdentity(identity.given)} />
            <p>{whoSeesIdentity(recipients, identity.custodians)}</p>
          </>
        ) : (
          <p>{t(entered ? "enter.review.noIdentity" : "identity.notGiven")}</p>
        ),
      )}
      <div class="actions">
        <PrivacyButton site={site} />
      </div>
      {task.busy && <Sending {...props} />}
      {!task.busy && isUnconfirmed && <Notice tone="warning">{t("form.unconfirmed")}</Notice>}
      {!locked && wasCancelled && <Notice>{t("form.notSent")}</Notice>}
    </Form>
  );
}
