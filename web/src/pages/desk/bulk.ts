import type { Attempt } from "../../api/attempt";
import { Failure, hasCode } from "../../failure";

/** One change to many reports, which remembers from one try to the next what has become of each. */
export class Bulk<R> {
  readonly reports: R[];
  readonly done = new Set<R>();
  /** Those that the server may or may not have changed. */
  readonly unsure = new Set<R>();
  /** Those that the last try certainly did not change, and why. */
  readonly failures = new Map<R, unknown>();

  private readonly onChange: () => void;
  private attempt: Attempt | undefined;

  constructor(reports: R[], onChange: () => void) {
    this.reports = reports;
    this.onChange = onChange;
  }

  get isRunning(): boolean {
    return this.attempt !== undefined && !this.attempt.signal.aborted;
  }

  /** Whether any report has been changed, or may have been. */
  get hasBegun(): boolean {
    return this.done.size + this.unsure.size > 0;
  }

  get left(): R[] {
    return this.reports.filter((report) => !this.done.has(report));
  }

  /**
   * Changes the reports that are left, one at a time, and fails unless that leaves none. One that is refused does not
   * stop the others, but Cancel and a lost connection do. change must be safe to repeat.
   */
  async run(change: (report: R) => Promise<unknown>, attempt: Attempt): Promise<void> {
    this.attempt = attempt;
    this.failures.clear();
    attempt.signal.addEventListener("abort", this.onChange);
    try {
      for (const report of this.left) {
        if (attempt.signal.aborted) throw new Failure("cancelled");
        this.onChange();
        await this.changeOne(report, change, attempt);
      }
    } finally {
      if (this.attempt === attempt) this.attempt = undefined;
      this.onChange();
    }
    if (this.left.length === 0) return;
    const failure = new Failure("some_left");
    if (this.done.size > 0) failure.outcome = "partial";
    throw failure;
  }

  private async changeOne(report: R, change: (report: R) => Promise<unknown>, { changes, signal }: Attempt) {
    const unansweredBefore = changes.unanswered.size;
    try {
      await change(report);
      this.done.add(report);
      this.unsure.delete(report);
    } catch (error) {
      if (changes.unanswered.size > unansweredBefore) this.unsure.add(report);
      if (signal.aborted) throw new Failure("cancelled");
      if (this.reports.length === 1 || hasCode(error, "cancelled", "network", "busy")) throw error;
      if (!this.unsure.has(report)) this.failures.set(report, error);
    }
  }
}
