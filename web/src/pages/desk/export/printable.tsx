import { renderToString } from "preact-render-to-string";
import type { Doubt } from "../../../client/report";
import { language, t } from "../../../i18n";
import { formatList, formatSize, formatZonedTime } from "../../../i18n/format";
import type { Line } from "../../shared/questionnaire/describe";
import type { ReportRecord } from "./record";

// The renderer escapes this like any other text, so it must do without quotes and angle brackets.
const STYLE = `body { font: 11pt/1.5 sans-serif; max-width: 46em; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere }
h2 { margin-top: 1.6em; border-bottom: 1px solid #bbb; break-after: avoid }
dt { color: #555; font-size: 0.9em; break-after: avoid }
dd { margin: 0 0 0.9em; white-space: pre-wrap }`;

function List({ lines }: { lines: Line[] }) {
  return (
    <dl>
      {lines.flatMap(({ label, text }, index) => [
        <dt key={`label${index}`}>{label}</dt>,
        <dd key={index} dir="auto">
          {text}
        </dd>,
      ])}
    </dl>
  );
}

function sectionsOf(record: ReportRecord): [string, Line[]][] {
  const byline = ({ author, created_at }: { author: string; created_at: string }) =>
    `${author} · ${formatZonedTime(created_at)}`;
  const thread = (items: ReportRecord["comments"]) =>
    items.map((item) => ({ label: byline(item), text: item.text ?? t(`item.${item.problem ?? "damaged"}`) }));
  const warnings = (doubts: Doubt[] = []) =>
    doubts.map((doubt) => ({ label: "", text: `⚠ ${t(`item.${doubt}`, { name: t("common.whistleblower") })}` }));
  const details = [
    [t("report.received"), formatZonedTime(record.created_at)],
    [t("report.enteredBy"), record.entered_by],
    [t("report.channel"), record.channel],
    [t("report.status"), record.status],
    [t("progress.acknowledged"), formatZonedTime(record.acknowledged_at ?? "")],
    [t("progress.feedbackGiven"), formatZonedTime(record.feedback_at ?? "")],
    [t("report.recipients"), formatList(record.recipients)],
    [t("readers.addedLater"), formatList(record.recipients_added_later ?? [])],
    [t("labels.title"), record.labels.join(", ")],
  ];
  return [
    [t("report.details"), details.flatMap(([label = "", text]) => (text ? [{ label, text }] : []))],
    [
      t("answers.title"),
      record.answers_problem
        ? [{ label: "", text: t(`item.${record.answers_problem}`) }]
        : [...warnings(record.answers_doubts), ...record.answers],
    ],
    [
      t("identity.title"),
      [...warnings(record.identity_unverified ? ["unverified_author"] : []), ...(record.identity ?? [])],
    ],
    [
      t("files.title"),
      record.files.map((file) => ({
        label: file.question ? `${byline(file)} · ${file.question}` : byline(file),
        text: file.path ? `${file.path} (${formatSize(file.size ?? 0)})` : t("export.fileLeftOut"),
      })),
    ],
    [t("export.comments"), thread(record.comments)],
    [t("export.messages"), thread(record.messages)],
    [t("thread.notes"), thread(record.notes)],
  ];
}

/** Returns a page that stands alone: no script, no link and nothing to load. */
export function printable(record: ReportRecord): string {
  const number = t("report.number", { number: String(record.number) });
  const page = (
    <html lang={language} translate={false}>
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{number}</title>
        <style>{STYLE}</style>
      </head>
      <body>
        <main>
          <p>{number}</p>
          <h1 dir="auto">{record.title}</h1>
          {sectionsOf(record).flatMap(([title, lines]) =>
            lines.length === 0 ? [] : [<h2 key={title}>{title}</h2>, <List key={`${title} list`} lines={lines} />],
          )}
        </main>
      </body>
    </html>
  );
  return `<!doctype html>\n${renderToString(page)}\n`;
}
