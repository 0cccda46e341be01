import { type IconNode, IdCard, Lock, MessageCircle, TriangleAlert } from "lucide";
import type { VerifiedReport } from "../../client/report";
import { t } from "../../i18n";
import { formatList, formatNames } from "../../i18n/format";
import { useAnnouncement } from "../../ui/announce";
import { Icon } from "../../ui/Icon";
import { awaitsResending, entriesOf } from "../shared/report/entries";
import { authorOf } from "../shared/report/ItemParts";
import type { ReadBefore } from "./reading";

function Line({ icon, text, at }: { icon: IconNode; text: string; at: string }) {
  function show(): void {
    const target = document.querySelector<HTMLElement>(at);
    target?.focus({ preventScroll: true });
    target?.scrollIntoView();
  }
  return (
    <li>
      <Icon of={icon} />
      <button type="button" class="link" onClick={show}>
        {text}
      </button>
    </li>
  );
}

/** Sums up what has happened since the last visit. Each line leads to its place on the page. */
export function OwnNews({ report, before }: { report: VerifiedReport; before: ReadBefore }) {
  const entries = entriesOf(report, before.sequence);
  const replies = entries.filter(({ isNew }) => isNew);
  const senders = new Set(replies.filter(({ kind }) => kind === "message").map(({ item }) => authorOf(item)));
  const isUndelivered = entries.some((entry) => entry.item.mine && awaitsResending(entry, entries));
  const { given_to, given_at, guarded } = report.stored.identity;
  // An unguarded identity goes to the recipients as it is sent, which is no news to its sender.
  const told = given_to.slice(before.disclosures).filter(({ at }) => guarded || at !== given_at);
  const disclosed = told.length > 0 && t("own.news.identity", { names: formatNames(told) });
  useAnnouncement(disclosed);
  if (replies.length === 0 && !disclosed && !isUndelivered)
    return <p class="lead">{t(report.stored.status === "new" ? "own.status.new" : "thread.noNews")}</p>;
  return (
    <ul class="news">
      {replies.length > 0 && (
        <Line icon={MessageCircle} text={t("thread.newReplies", { count: replies.length })} at=".thread > .new" />
      )}
      {senders.size > 0 && (
        <Line
          icon={Lock}
          text={t("own.news.private", { names: formatList([...senders]) })}
          at=".thread > .new.private"
        />
      )}
      {disclosed && <Line icon={IdCard} text={disclosed} at=".own-identity" />}
      {isUndelivered && <Line icon={TriangleAlert} text={t("own.news.undelivered")} at=".thread > .undelivered" />}
    </ul>
  );
}
