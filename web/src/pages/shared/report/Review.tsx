import type { ComponentChildren } from "preact";
import { useLayoutEffect } from "preact/hooks";
import type { Questionnaire, Reader, Site, Text } from "../../../api/types";
import type { Content, Submission } from "../../../client/submission";
import { localized, t } from "../../../i18n";
import { formatNames } from "../../../i18n/format";
import { Notice, Progress } from "../../../ui/feedback";
import { Form, Submit } from "../../../ui/fields";
import { useTask } from "../../../ui/hooks";
import { Card, SiteText, Title } from "../../../ui/layout";
import { useHistoryMove } from "../../../ui/navigation";
import { type AskedStep, collectAnswers, filesOnShow } from "../questionnaire/answers";
import { describeAnswers, describeIdentity } from "../questionnaire/describe";
import { PrivacyButton } from "../Shell";
import { Lines } from "./Answers";
import { UploadList } from "./UploadList";

/** The review's entry in the history repeats its form's counter as text, so that both count as the same view. */
export const isAtReview = () => typeof history.state === "string";

function Sending({ submission }: { submission: Submission }) {
  const { prepared, uploads } = submission;
  if (prepared < 1) return <Progress label={t("form.preparing")} done={prepared} />;
  if (uploads.list.some(({ state }) => state !== "done")) return <Progress label={t("form.uploading")} />;
  return <Progress label={t("form.sending")} />;
}

interface Props {
  site: Site;
  submission: Submission;
  questionnaire: Questionnaire;
  steps: AskedStep[];
  recipients: Reader[];
  identity: Content["identity"];
  /** Set if a recipient types the report in. */
  entered: boolean;
  onSend(): Promise<void>;
  /** Asks for the form again, at one of its steps. */
  onChange(position: number): void;
}

/** Shows a report as it will be sent, and sends it. Once it may have arrived, there is no way back to the form. */
export function Review({ site, submission, questionnaire, steps, recipients, identity, entered, ...on }: Props) {
  const task = useTask();
  const locked = task.busy || submission.frozen;
  const wording = entered ? "enter.review" : "review";
  const last = steps.length - 1;

  useLayoutEffect(() => {
    if (!isAtReview()) history.pushState(String(history.state), "");
  }, []);
  useHistoryMove(() => locked || on.onChange(last));

  const part = (title: string, position: number, content: ComponentChildren, written?: Text) => (
    <Card
      title={<SiteText text={written}>{title}</SiteText>}
      action={
        <button
          type="button"
          class="quiet"
          aria-label={`${t("review.change")}: ${title}`}
          disabled={locked}
          onClick={() => on.onChange(position)}
        >
          {t("review.change")}
        </button>
      }
    >
      {content}
    </Card>
  );

  function answersOf(step: AskedStep) {
    const lines = describeAnswers(questionnaire, collectAnswers([step]));
    if (lines.length === 0) return <p class="hint">{t("review.unanswered")}</p>;
    return (
      <>
        <Lines lines={lines} />
        <UploadList uploads={submission.uploads} files={filesOnShow([step], submission.uploads.list)} asSent />
      </>
    );
  }

  const actions = (
    <>
      <button type="button" disabled={locked} onClick={() => on.onChange(last)}>
        {t("review.back")}
      </button>
      <Submit task={task}>{t(submission.frozen && !task.busy ? "common.tryAgain" : "form.send")}</Submit>
    </>
  );
  const names = formatNames(recipients);
  return (
    <Form task={task} onSubmit={on.onSend} actions={actions}>
      <Title>{t(`${wording}.title`)}</Title>
      <p class="lead">{t(`${wording}.lead`)}</p>
      {steps.map((step, position) =>
        part(localized(step.step.title) || t("answers.title"), position, answersOf(step), step.step.title),
      )}
      {part(t("own.readers"), last, <p>{names ? t("review.readers", { names }) : t("own.nobody")}</p>)}
      {part(
        t(entered ? "enter.review.identity" : "identity.own"),
        last,
        identity ? (
          <>
            <Lines lines={describeIdentity(identity.given)} />
            <p>
              {identity.custodians.length > 0
                ? t("identity.guardedBy", { names: formatNames(identity.custodians, "disjunction") })
                : t("identity.unguarded", { names })}
            </p>
          </>
        ) : (
          <p>{t(entered ? "enter.review.noIdentity" : "identity.notGiven")}</p>
        ),
      )}
      <div class="actions">
        <PrivacyButton site={site} />
      </div>
      {task.busy ? (
        <Sending submission={submission} />
      ) : (
        submission.frozen && <Notice tone="warning">{t("form.unconfirmed")}</Notice>
      )}
    </Form>
  );
}
