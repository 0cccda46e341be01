import type { Question } from "../../../api/types";
import type { VerifiedReport } from "../../../client/report";
import { isRecord } from "../../../crypto/kinds";
import { localized } from "../../../i18n";

function* labelled(
  questions: Question[],
  answers: Record<string, unknown>,
  prefix: string,
): Generator<[unknown, string]> {
  for (const question of questions) {
    const answer = answers[question.id];
    if (!Array.isArray(answer)) continue;
    const label = prefix + localized(question.label);
    for (const [index, part] of answer.entries()) {
      if (question.type === "files") yield [part, label];
      else if (question.type === "group" && isRecord(part))
        yield* labelled(question.questions ?? [], part, `${label}${question.repeatable ? ` ${index + 1}` : ""} › `);
    }
  }
}

/** Returns, by a file's id, the question and entry that it answers, worded as among the answers. */
export function questionsOfFiles({
  questionnaire,
  answers,
}: Pick<VerifiedReport, "questionnaire" | "answers">): Map<unknown, string> {
  const questions = questionnaire.steps.flatMap((step) => step.questions);
  return new Map(labelled(questions, answers.body ?? {}, ""));
}
