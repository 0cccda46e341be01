import { serverTime } from "../../api/site";
import type { Summary } from "../../api/types";

export const DAY = 86_400_000;
// The expiry warning starts a day before the 14 that the server allows after a first reading, so that it shows then.
const SOON = { acknowledge: 7 * DAY, feedback: 14 * DAY, expiry: 15 * DAY };

export interface Deadline {
  what: "acknowledge" | "feedback";
  at: string;
  state: "later" | "soon" | "overdue";
}

const timeUntil = (time: string) => Date.parse(time) - serverTime();

/** Returns what the law expects next on a report, if anything. */
export function nextDeadline(report: Summary): Deadline | undefined {
  const what = report.acknowledged_at ? "feedback" : "acknowledge";
  const at = report[`${what}_due_at`];
  if (!at || report.feedback_at || report.status === "closed") return undefined;
  const left = timeUntil(at);
  return { what, at, state: left < 0 ? "overdue" : left <= SOON[what] ? "soon" : "later" };
}

export const expiresSoon = ({ expires_at }: Summary) =>
  expires_at !== undefined && timeUntil(expires_at) <= SOON.expiry;

export const hasOneReader = ({ recipient_ids }: Summary) => recipient_ids.length === 1;
