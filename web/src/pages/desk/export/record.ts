import type { Identity } from "../../../client/identity";
import type { OpenedItem, OpenedReport } from "../../../client/open";
import type { Kind } from "../../../crypto/format";
import { safeName } from "../../../files/savename";
import { localized, t } from "../../../i18n";
import { describeAnswers, describeIdentity, titleOf } from "../../shared/questionnaire/describe";
import { authorOf } from "../../shared/report/ItemParts";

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

const origin = (item: OpenedItem<Kind>) => ({
  id: item.stored.id,
  author: authorOf(item),
  created_at: item.stored.created_at,
  problem: item.content?.problem,
});

const texts = (items: OpenedItem<"comment" | "message" | "note">[]) =>
  items.map((item) => ({ ...origin(item), text: item.content?.body }));

export interface Extras {
  status: string;
  identity: Identity | undefined;
  /** The ids of the files whose content turned out to be damaged. */
  damagedFiles: Set<string>;
}

/** Returns the content of report.json, from which report.html is drawn too. */
export function recordOf(report: OpenedReport, { status, identity, damagedFiles }: Extras) {
  const { stored, answers } = report;
  const names = distinctNames(report.files.map(({ content }) => content?.body?.name ?? ""));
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
    recipients: stored.recipients.map(({ name }) => name),
    labels: report.labels.flatMap(({ content }) => content?.body ?? []),
    answers: describeAnswers(stored.questionnaire, answers.body ?? {}),
    answers_problem: answers.problem,
    answers_by_id: answers.body,
    identity: identity && describeIdentity(identity),
    comments: texts(report.comments),
    messages: texts(report.messages),
    notes: texts(report.notes),
    files: report.files.map((item, index) => {
      const { name, type, size } = item.content?.body ?? {};
      const problem =
        damagedFiles.has(item.stored.id) || item.content?.body?.missing ? ("damaged" as const) : item.content?.problem;
      return { ...origin(item), name, type, size, problem, path: problem ? undefined : `files/${names[index]}` };
    }),
  };
}

export type ReportRecord = ReturnType<typeof recordOf>;
