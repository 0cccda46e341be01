import { serverTime } from "../../api/site";
import type { Summary } from "../../api/types";
import { t } from "../../i18n";
import { daysBetween } from "./days";

export const DAY = 86_400_000;
// The expiry warning starts a day before the 14 that the server allows after a first reading, so that it shows then.
const SOON = { acknowledge: 2 * DAY, feedback: 7 * DAY, expiry: 15 * DAY };

export interface Deadline {
  what: "acknowledge" | "feedback";
  at: string;
  state: "later" | "soon" | "overdue";
}

type Progress = Pick<Summary, "status" | "acknowledged_at" | "acknowledge_due_at" | "feedback_at" | "feedback_due_at">;

const timeUntil = (time: string) => Date.parse(time) - serverTime();

/** Returns what the law expects next on a report, if anything. */
export function nextDeadline(report: Progress): Deadline | undefined {
  const what = report.acknowledged_at ? "feedback" : "acknowledge";
  const at = report[`${what}_due_at`];
  if (!at || report.feedback_at || report.status === "closed") return undefined;
  const left = timeUntil(at);
  return { what, at, state: left < 0 ? "overdue" : left <= SOON[what] ? "soon" : "later" };
}

/** Says how far off a deadline is, in the reader's calendar days: "3 days left", "Due today" or "2 days late". */
export function deadlineInWords({ at, state }: Deadline): string {
  const count = Math.abs(daysBetween(serverTime(), Date.parse(at)));
  if (state === "overdue") return count === 0 ? t("deadline.lateToday") : t("deadline.late", { count });
  return count === 0 ? t("deadline.today") : t("deadline.left", { count });
}

/** Amber and red are kept for a deadline that is near or past. */
export const deadlineTone = ({ state }: Deadline) =>
  (({ later: "info", soon: "warning", overdue: "danger" }) as const)[state];

export const expiresSoon = ({ expires_at }: Pick<Summary, "expires_at">) =>
  expires_at !== undefined && timeUntil(expires_at) <= SOON.expiry;

/** A colleague whose account is disabled cannot read, and so does not count. */
export const hasOneReader = (report: { recipient_ids: string[]; disabled_recipient_ids?: string[] | null }) =>
  report.recipient_ids.filter((id) => !report.disabled_recipient_ids?.includes(id)).length === 1;
