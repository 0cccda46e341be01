import type { openIdentity } from "../../../client/identity";
import type { OpenedItem } from "../../../client/items";
import type { VerifiedReport } from "../../../client/report";
import type { Kind } from "../../../crypto/kinds";
import { safeName } from "../../../files/savename";
import { localized, t } from "../../../i18n";
import { describeAnswers, describeIdentity, titleOf } from "../../shared/questionnaire/describe";
import { questionsOfFiles } from "../../shared/report/fileQuestions";
import { distinctLabels, labelText } from "../labels";

/** Gives each name a form of its own, even on a disk that ignores case or the way an accent is encoded. */
function distinctNames(names: string[]): string[] {
  const taken = new Set<string>();
  const key = (name: string) => name.normalize("NFC").toUpperCase().toLowerCase();
  return names.map(safeName).map((name) => {
    let candidate = name;
    for (let copy = 2; taken.has(key(candidate)); copy++) candidate = name.replace(/(\.[^.]*)?$/, ` (${copy})$1`);
    taken.add(key(candidate));
    return candidate;
  });
}

function authorOf({ authorName = t("common.whistleblower"), unverified }: OpenedItem<Kind>): string {
  return unverified ? t("export.unverifiedAuthor", { name: authorName }) : authorName;
}

const origin = (item: OpenedItem<Kind>) => ({
  id: item.stored.id,
  author: authorOf(item),
  created_at: item.stored.created_at,
  problem: item.content?.problem,
  unverified: item.unverified || undefined,
});

const texts = (items: OpenedItem<"comment" | "message" | "note">[]) =>
  items.map((item) => ({ ...origin(item), text: item.content?.body }));

export interface Extras {
  status: string;
  identity: Awaited<ReturnType<typeof openIdentity>> | undefined;
  /** The ids of the files whose content turned out to be damaged. */
  damagedFiles: Set<string>;
}

/** Returns the content of report.json, from which report.html is drawn too. */
export function recordOf(report: VerifiedReport, { status, identity, damagedFiles }: Extras) {
  const { stored, answers } = report;
  const names = distinctNames(report.items.file.map(({ content }) => content?.body?.name ?? ""));
  const questions = questionsOfFiles(report);
  return {
    format: "letterlock-report",
    version: 1,
    id: stored.id,
    number: stored.number,
    title: answers.body ? titleOf(answers.body, stored.title_question) : t("inbox.unreadable"),
    channel: localized(stored.channel_name),
    status,
    created_at: stored.created_at,
    acknowledged_at: stored.acknowledged_at,
    feedback_at: stored.feedback_at,
    closed_at: stored.closed_at,
    entered_by: stored.entered_by,
    imported: stored.legacy || Boolean(stored.sealed_by) || undefined,
    recipients: stored.recipients.map(({ name }) => name),
    recipients_added_later: report.sent && report.addedRecipients.map(({ name }) => name),
    labels: distinctLabels(report.items.label.flatMap((label) => labelText(label) ?? [])),
    answers: describeAnswers(report.questionnaire, answers.body ?? {}),
    answers_problem: answers.problem,
    answers_doubts: report.doubts.length > 0 ? report.doubts : undefined,
    answers_by_id: answers.body,
    identity: identity?.content.body && describeIdentity(identity.content.body),
    identity_unverified: identity?.unverified || undefined,
    comments: texts(report.items.comment),
    messages: texts(report.items.message),
    notes: texts(report.items.note),
    files: report.items.file.map((item, index) => {
      const { name, type, size } = item.content?.body ?? {};
      const problem =
        damagedFiles.has(item.stored.id) || item.content?.body?.missing ? ("damaged" as const) : item.content?.problem;
      const question = questions.get(item.stored.id);
      return {
        ...origin(item),
        name,
        type,
        size,
        question,
        problem,
        path: problem ? undefined : `files/${names[index]}`,
      };
    }),
  };
}

export type ReportRecord = ReturnType<typeof recordOf>;
