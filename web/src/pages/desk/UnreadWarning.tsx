// A recipient's private messages go with their access, so those that are unread must be pointed out first.

import { useContext, useState } from "preact/hooks";
import type { Schemas } from "../../api/types";
import type { Session } from "../../client/session";
import { t } from "../../i18n";
import { ErrorNotice, Notice } from "../../ui/feedback";
import { Choice } from "../../ui/fields";
import { useLoad } from "../../ui/hooks";
import { Navigation } from "../shared/staff/address";
import type { Numbered } from "./BulkProgress";
import { reportNumber } from "./number";

type Entry = Schemas["UnreadMessages"] & { report: Numbered };

const sequenceIn = (entries: Entry[], id: string) => entries.find(({ report }) => report.id === id)?.last_sequence ?? 0;

/** Finds the unread private messages in some reports. The person's consent covers only those that they were shown. */
export function useUnreadMessages(session: Session, reports: Numbered[]) {
  const loaded = useLoad(async () =>
    reports.length > 0 ? (await session.request("GET /unread-messages", {})).reports : [],
  );
  const [givenUp, setGivenUp] = useState<Entry[]>([]);
  const byID = new Map(reports.map((report) => [report.id, report]));
  const entries = (loaded.value ?? []).flatMap((entry) => {
    const report = byID.get(entry.report_id);
    return report ? [{ ...entry, report }] : [];
  });
  const isAccepted = entries.every(({ report, last_sequence }) => last_sequence <= sequenceIn(givenUp, report.id));
  return {
    loaded,
    entries,
    isAccepted,
    accept: (accepted: boolean) => setGivenUp(accepted ? entries : []),
    /** The server refuses to lose an unread message after this sequence. */
    giveUpTo: (id: string) => (isAccepted ? sequenceIn(givenUp, id) : 0),
  };
}

export function UnreadWarning({ unread, onLeave }: { unread: ReturnType<typeof useUnreadMessages>; onLeave(): void }) {
  const go = useContext(Navigation);
  const { loaded, entries } = unread;
  if (entries.length === 0) return <ErrorNotice error={loaded.error} onRetry={loaded.reload} />;

  function read({ id }: Numbered): void {
    onLeave();
    go({ page: "inbox", id, part: "conversation" });
  }

  return (
    <div class="stack tight">
      <Notice tone="warning">{t("share.unread")}</Notice>
      <ul class="rows unread-messages">
        {entries.map(({ report, count }) => (
          <li key={report.id}>
            <span class="grow">
              <strong>{reportNumber(report)}</strong> · {t("news.messages", { count })}
            </span>
            <button
              type="button"
              class="quiet"
              aria-label={`${t("news.read")}: ${reportNumber(report)}`}
              onClick={() => read(report)}
            >
              {t("news.read")}
            </button>
          </li>
        ))}
      </ul>
      <Choice
        label={t("share.giveUpUnread")}
        hint={t("share.giveUpUnreadHint")}
        faults={["unread_messages"]}
        checked={unread.isAccepted}
        onChange={unread.accept}
      />
    </div>
  );
}
