import type { VerifiedReport } from "../../../client/report";
import { t } from "../../../i18n";
import { Contained } from "../../../ui/feedback";
import { Private } from "../../../ui/layout";
import { describeAnswers, fewLines, type Line } from "../questionnaire/describe";
import { DoubtNotice, ItemProblem } from "./ItemParts";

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

function AnswerList({ report: { answers, questionnaire } }: { report: VerifiedReport }) {
  return answers.problem ? (
    <ItemProblem {...answers} />
  ) : (
    <Lines lines={describeAnswers(questionnaire, answers.body)} />
  );
}

export function Answers({ report }: { report: VerifiedReport }) {
  return (
    <>
      {report.doubts.map((doubt) => (
        <DoubtNotice key={doubt} doubt={doubt}>
          {doubt !== "unverified_author" && t(`item.next.${report.session.side}.${doubt}`)}
        </DoubtNotice>
      ))}
      <Contained>
        <AnswerList report={report} />
      </Contained>
    </>
  );
}
