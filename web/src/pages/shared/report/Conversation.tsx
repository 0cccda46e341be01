import { EyeOff, Lock, RefreshCw, Users } from "lucide";
import { useRef, useState } from "preact/hooks";
import { t } from "../../../i18n";
import { useAnnouncement } from "../../../ui/announce";
import { Contained } from "../../../ui/feedback";
import { Icon } from "../../../ui/Icon";
import { Disclosure, Private } from "../../../ui/layout";
import { useTask } from "../../../ui/task";
import { Composer } from "./Composer";
import { keyOfMessages, reachOf } from "./destinations";
import { awaitsResending, type Entry, entriesOf, type FilesEntry, type TextEntry } from "./entries";
import { FileRow } from "./Files";
import { questionsOfFiles } from "./fileQuestions";
import { Byline, ItemProblem } from "./ItemParts";
import { Resend } from "./Resend";
import type { ReportProps } from "./useReport";

const ICONS = { shared: Users, private: Lock, inside: EyeOff };

/** An entry with more files than this shows them only when asked. */
const FILES_ON_SHOW = 4;

function EntryFiles({
  report,
  files,
  questions,
}: Pick<EntryProps, "report" | "questions"> & Pick<FilesEntry, "files">) {
  const rows = files.map((item) => (
    <div key={item.stored.id} class="file">
      <Contained>
        <FileRow report={report} item={item} question={questions.get(item.stored.id)} />
      </Contained>
    </div>
  ));
  if (files.length <= FILES_ON_SHOW) return <>{rows}</>;
  return <Disclosure summary={t("answers.files", { count: files.length })}>{rows}</Disclosure>;
}

function EntryText({ item }: Pick<TextEntry, "item">) {
  const content = item.content ?? { problem: "damaged" };
  return content.problem ? <ItemProblem problem={content.problem} /> : <Private block>{content.body}</Private>;
}

interface EntryProps extends ReportProps {
  entry: Entry;
  /** What each file answers, by its id. */
  questions: Map<unknown, string>;
  canResend: boolean;
  onReply(destinationKey: string): void;
}

function EntryItem({ entry, questions, canResend, onReply, ...props }: EntryProps) {
  const { item, isNew } = entry;
  const [reach, readers] = reachOf(props.report, entry);
  const isLost = item.mine && item.stored.undelivered;
  const marks = [reach, item.mine && "mine", isNew && "new", canResend && "undelivered"];
  return (
    <li class={marks.filter(Boolean).join(" ")} tabIndex={-1}>
      <Contained>
        <Byline item={item} isNew={isNew} />
        {entry.kind === "file" ? (
          <EntryFiles report={props.report} questions={questions} files={entry.files} />
        ) : (
          <EntryText item={entry.item} />
        )}
        <p class="reach">
          <Icon of={ICONS[reach]} />
          <span>{readers}</span>
        </p>
        {entry.kind === "message" && !item.mine && !props.report.stored.legacy && (
          <button type="button" class="quiet reply" onClick={() => onReply(keyOfMessages(item.stored.recipient_id))}>
            {t("thread.replyPrivately")}
          </button>
        )}
        {isLost && (
          <div class={canResend ? "notice warning" : "hint"}>
            <p class="grow">{t("thread.undelivered")}</p>
            {canResend && <Resend {...props} text={String(item.content?.body)} />}
          </div>
        )}
      </Contained>
    </li>
  );
}

/** Announces the replies that arrive while the page is open, and offers to look for them at once. */
function CheckButton({ replies, reload }: { replies: number; reload(): Promise<void> }) {
  const task = useTask();
  const before = useRef(replies);
  const [wasAsked, setAsked] = useState(false);
  const count = replies - before.current;
  useAnnouncement(!task.busy && (count > 0 ? t("thread.newReplies", { count }) : wasAsked && t("thread.noNews")));

  function check(): Promise<void> {
    before.current = replies;
    setAsked(true);
    return reload();
  }

  return (
    <button type="button" class="quiet check" aria-disabled={task.busy} onClick={() => task.run(check)}>
      <Icon of={RefreshCw} />
      {t(task.busy ? "common.loading" : "thread.refresh")}
    </button>
  );
}

/** Shows all that was said and sent in order, and then the composer. What others added after newAfter is marked new. */
export function Conversation({ newAfter, ...props }: ReportProps & { newAfter: number }) {
  const { report, reload } = props;
  const entries = entriesOf(report, newAfter);
  const questions = questionsOfFiles(report);
  const [chosen, choose] = useState<string>();
  const element = useRef<HTMLDivElement>(null);

  function replyTo(key: string): void {
    choose(key);
    requestAnimationFrame(() => element.current?.querySelector<HTMLElement>(".composer textarea")?.focus());
  }

  return (
    <div ref={element} class="conversation">
      {entries.length === 0 ? (
        <p class="hint">{t("thread.empty")}</p>
      ) : (
        <ol class="thread">
          {entries.map((entry) => (
            <EntryItem
              key={entry.item.stored.id}
              {...props}
              entry={entry}
              questions={questions}
              onReply={replyTo}
              canResend={entry.item.mine && awaitsResending(entry, entries)}
            />
          ))}
        </ol>
      )}
      <CheckButton replies={entries.filter(({ item }) => !item.mine).length} reload={reload} />
      {!report.stored.legacy && (
        <Contained>
          <Composer {...props} picked={chosen} choose={choose} />
        </Contained>
      )}
    </div>
  );
}
