// Days as they are counted where the person is.

const twoDigits = (number: number) => String(number).padStart(2, "0");

/** The day that is some days after a time, as a date field writes it. */
export function dayAfter(time: number, days: number): string {
  const date = new Date(time);
  date.setDate(date.getDate() + days);
  return `${date.getFullYear()}-${twoDigits(date.getMonth() + 1)}-${twoDigits(date.getDate())}`;
}

/** A day's last second. It carries the offset from UTC, from which the history knows the day that was chosen. */
export function endOfDay(day: string): string {
  const local = `${day}T23:59:59`;
  const behind = new Date(local).getTimezoneOffset();
  const minutes = Math.abs(behind);
  return `${local}${behind > 0 ? "-" : "+"}${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}`;
}

function dayNumber(time: number): number {
  const date = new Date(time);
  return Date.UTC(date.getFullYear(), date.getMonth(), date.getDate()) / 86_400_000;
}

/** How many midnights lie between two times. It is negative if the second is on an earlier day. */
export const daysBetween = (from: number, to: number) => dayNumber(to) - dayNumber(from);
