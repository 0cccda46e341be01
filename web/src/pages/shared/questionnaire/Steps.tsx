import type { ComponentChildren, ComponentType } from "preact";
import { useState } from "preact/hooks";
import { Failure } from "../../../failure";
import { t } from "../../../i18n";
import { Form, Submit } from "../../../ui/fields";
import type { Task } from "../../../ui/hooks";
import { Card, SiteText } from "../../../ui/layout";
import { type AskedStep, hasProblems } from "./answers";
import { type Filling, QuestionFields } from "./QuestionField";

interface Props {
  steps: AskedStep[];
  filling: Omit<Filling, "showProblems">;
  Heading: ComponentType<{ children: ComponentChildren }>;
  task: Task;
  /** Runs when the last step is done and every answer is acceptable. */
  onFinish(): Promise<unknown>;
  finishLabel: string;
  /** The position of the step that is shown first. */
  startAt?: number;
  /** Goes under the heading. */
  notice?: ComponentChildren;
  /** More fields, under the last step. */
  closing?: ComponentChildren;
  /** Goes above the buttons. */
  status?: ComponentChildren;
}

/** Takes a person through a questionnaire, one step at a time. */
export function Steps({ steps, filling, Heading, task, onFinish, finishLabel, startAt = 0, ...slots }: Props) {
  const [wanted, setWanted] = useState(startAt);
  const [checkedStep, setCheckedStep] = useState<string>();
  const position = Math.min(wanted, steps.length - 1);
  const current = steps[position];
  const isLast = position === steps.length - 1;

  async function advance() {
    const faulty = steps.slice(0, position + 1).find(hasProblems);
    if (!faulty) return isLast ? onFinish() : setWanted(position + 1);
    setWanted(steps.indexOf(faulty));
    setCheckedStep(faulty.step.id);
    throw new Failure("check_answers");
  }

  const actions = (
    <>
      {position > 0 && (
        <button type="button" onClick={() => task.run(async () => setWanted(position - 1))}>
          {t("form.previous")}
        </button>
      )}
      <Submit task={task}>{isLast ? finishLabel : t("form.next")}</Submit>
    </>
  );
  return (
    <Form task={task} onSubmit={advance} actions={actions}>
      <div class="stack">
        {current && (
          <div key={current.step.id} class="stack">
            <div>
              {steps.length > 1 && <p class="hint">{t("form.step", { number: position + 1, total: steps.length })}</p>}
              <Heading>
                <SiteText text={current.step.title} language={filling.language}>
                  {t("own.title")}
                </SiteText>
              </Heading>
            </div>
            {slots.notice}
            <p class="lead written">
              <SiteText text={current.step.description} language={filling.language} />
            </p>
            <Card>
              <QuestionFields
                asked={current.asked}
                filling={{ ...filling, showProblems: checkedStep === current.step.id }}
              />
            </Card>
          </div>
        )}
        {isLast && slots.closing}
      </div>
      {slots.status}
    </Form>
  );
}
