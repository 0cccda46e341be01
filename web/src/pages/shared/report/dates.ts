import type { Channel } from "../../../api/types";

/** The dates that follow from a report's arrival, worked out as the server does: in UTC, and by calendar months. */
export function datesAfter(
  sentAt: number,
  channel: Pick<Channel, "access_days" | "acknowledge_days" | "feedback_months">,
) {
  const afterDays = (days: number) => new Date(sentAt + days * 86_400_000);
  const acknowledge = afterDays(channel.acknowledge_days);
  const feedback = new Date(acknowledge);
  feedback.setUTCMonth(feedback.getUTCMonth() + channel.feedback_months);
  // A month that is too short ends on its last day.
  if (feedback.getUTCDate() !== acknowledge.getUTCDate()) feedback.setUTCDate(0);
  // Malformed numbers give an empty text, since nothing may keep a receipt from being shown.
  const asText = (date: Date) => date.toJSON() ?? "";
  return {
    accessEnds: asText(afterDays(channel.access_days)),
    acknowledge: asText(acknowledge),
    feedback: asText(feedback),
  };
}
