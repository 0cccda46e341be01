import type { ComponentChildren, ComponentType } from "preact";
import { useState } from "preact/hooks";
import { Failure } from "../../../failure";
import { t } from "../../../i18n";
import { Form, Submit } from "../../../ui/fields";
import { SiteText } from "../../../ui/layout";
import type { Task } from "../../../ui/task";
import { type AskedStep, hasProblems } from "./answers";
import { type Filling, QuestionFields } from "./QuestionField";

interface ProgressProps {
  position: number;
  total: number;
  /** What the steps belong to. */
  children?: ComponentChildren;
}

/** Says how far someone is, in words and as a bar. */
export function StepProgress({ position, total, children }: ProgressProps) {
  return (
    <div class="step-progress">
      <p class="heading">
        <strong>{children}</strong>
        <span class="hint">{t("form.step", { number: position + 1, total })}</span>
      </p>
      <div>
        {Array.from({ length: total }, (_, index) => (
          <span key={index} class={index <= position ? "reached" : undefined} />
        ))}
      </div>
    </div>
  );
}

interface Props {
  steps: AskedStep[];
  filling: Filling;
  Heading: ComponentType<{ children: ComponentChildren }>;
  task: Task;
  /** Runs when the last step is done and every answer is acceptable. */
  onFinish(): Promise<unknown>;
  finishLabel: string;
  /** The step on show, if the caller keeps track of that. It then shows the progress too. */
  position?: number;
  onMove?(position: number): void;
  /** Goes under the heading. */
  notice?: ComponentChildren;
  /** More fields, under the last step. */
  closing?: ComponentChildren;
  /** Goes above the buttons. */
  status?: ComponentChildren;
}

/** Takes a person through a questionnaire, one step at a time. */
export function Steps({ steps, filling, Heading, task, onFinish, finishLabel, onMove, ...slots }: Props) {
  const [own, setOwn] = useState(0);
  const [checkedStep, setCheckedStep] = useState<string>();
  const move = onMove ?? setOwn;
  const position = Math.min(slots.position ?? own, steps.length - 1);
  const current = steps[position];
  const isLast = position === steps.length - 1;
  // An error is about the step that it arose on, which the browser's Back button may have left.
  const [triedStep, setTriedStep] = useState(position);

  async function advance() {
    const faulty = steps.slice(0, position + 1).find(hasProblems);
    setTriedStep(faulty ? steps.indexOf(faulty) : position);
    if (!faulty) return isLast ? onFinish() : move(position + 1);
    move(steps.indexOf(faulty));
    setCheckedStep(faulty.step.id);
    throw new Failure("check_answers");
  }

  const actions = (
    <>
      <Submit task={task}>{isLast ? finishLabel : t("form.next")}</Submit>
      {position > 0 && (
        <button type="button" onClick={() => move(position - 1)}>
          {t("form.previous")}
        </button>
      )}
    </>
  );
  return (
    <Form task={triedStep === position ? task : { ...task, error: undefined }} onSubmit={advance} actions={actions}>
      {!onMove && steps.length > 1 && <StepProgress position={position} total={steps.length} />}
      {current && (
        <div key={current.step.id} class="step stack">
          <div class="stack tight">
            <Heading>
              <SiteText text={current.step.title} language={filling.language}>
                {t("form.title")}
              </SiteText>
            </Heading>
            <p class="lead written">
              <SiteText text={current.step.description} language={filling.language} />
            </p>
          </div>
          {slots.notice}
          <QuestionFields
            asked={current.asked}
            filling={{ ...filling, showProblems: filling.showProblems || checkedStep === current.step.id }}
          />
          {isLast && slots.closing}
        </div>
      )}
      {slots.status}
    </Form>
  );
}
