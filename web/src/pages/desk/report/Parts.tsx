import { Paperclip } from "lucide";
import { language, t } from "../../../i18n";
import { Contained } from "../../../ui/feedback";
import { Icon } from "../../../ui/Icon";
import { Tabs } from "../../../ui/Tabs";
import { Answers } from "../../shared/report/Answers";
import { Conversation } from "../../shared/report/Conversation";
import { Files } from "../../shared/report/Files";
import type { ReportProps } from "../../shared/report/useReport";
import { isAboveTabs, isFirstFile, isShownOn, PARTS, type Part } from "./arrivals";
import { History } from "./History";
import type { Reading } from "./useReading";

const LABELS = {
  answers: "answers.title",
  conversation: "thread.title",
  files: "files.title",
  history: "report.history",
} as const;

interface Props extends ReportProps {
  part: Part;
  reading: Reading;
  onOpen(part: Part): void;
}

function Content({ part, reading, onOpen, ...props }: Props) {
  const { report } = props;
  if (part === "history") return <History {...props} />;
  if (part === "files") return <Files {...props} newAfter={reading.newAfter} />;
  if (part === "conversation") {
    // Whoever replies, or checks for replies, has the conversation in front of them.
    const reload = () => props.reload().then(reading.markShown);
    return <Conversation {...props} reload={reload} newAfter={reading.newAfter} />;
  }
  const count = report.items.file.filter((file) => isFirstFile(report.stored, file)).length;
  return (
    <>
      <Answers report={report} />
      {count > 0 && (
        <div>
          <button type="button" onClick={() => onOpen("files")}>
            <Icon of={Paperclip} />
            {t("report.firstFiles", { count })}
          </button>
        </div>
      )}
    </>
  );
}

/** A report's tabs. Each says how much of it is new, or else how much it holds. */
export function Parts(props: Props) {
  const { part, reading, onOpen } = props;
  const { comment, message, note, file } = props.report.items;
  const sizes = {
    answers: 0,
    conversation: comment.length + message.length + note.length,
    files: file.length,
    history: 0,
  };

  function noteOn(tab: Part) {
    const unseen = reading.unseen.filter((arrival) => isShownOn(tab, arrival) && !isAboveTabs(arrival));
    const count = tab === "answers" ? Math.min(unseen.length, 1) : unseen.length;
    if (count > 0) return <span class="report-new">{t("news.count", { count })}</span>;
    return sizes[tab] > 0 && sizes[tab].toLocaleString(language);
  }

  return (
    <Tabs
      label={t("report.parts")}
      tabs={PARTS.map((id) => ({ id, label: t(LABELS[id]), note: noteOn(id) }))}
      value={part}
      onChange={(next) => (next === part ? reading.markShown() : onOpen(next))}
    >
      <Contained key={part}>
        <Content {...props} />
      </Contained>
    </Tabs>
  );
}
