import type { OpenedReport } from "../../../client/open";
import { t } from "../../../i18n";
import { Card, Private } from "../../../ui/layout";
import { describeAnswers, fewLines, type Line } from "../questionnaire/describe";
import { ItemProblem } from "./ItemParts";

export function Lines({ lines }: { lines: Line[] }) {
  return (
    <dl class="answers">
      {fewLines(lines).map(({ label, text }, index) => (
        <div key={index}>
          <dt>
            <Private>{label}</Private>
          </dt>
          <dd>
            <Private block>{text}</Private>
          </dd>
        </div>
      ))}
    </dl>
  );
}

function AnswerList({ report: { answers, stored } }: { report: OpenedReport }) {
  return answers.problem ? (
    <ItemProblem {...answers} />
  ) : (
    <Lines lines={describeAnswers(stored.questionnaire, answers.body)} />
  );
}

export function Answers({ report }: { report: OpenedReport }) {
  return (
    <Card title={t("answers.title")}>
      <AnswerList report={report} />
    </Card>
  );
}
