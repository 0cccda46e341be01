// Everything that a person starts runs as a task, which alone decides what the page says about its outcome.

import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { type Attempt, type Changes, newAttempt } from "../api/attempt";
import { Failure, hasCode } from "../failure";
import { errorText, t } from "../i18n";
import { flash } from "./flash";

export interface Task {
  busy: boolean;
  /** Why the last run failed. It also says if the server has, or may have, done some of the work. */
  error: unknown;
  /** Runs work unless the task is busy already. */
  run(work: (attempt: Attempt) => Promise<unknown>): Promise<void>;
  /** Stops the work, which sends nothing more. Returns false if it was too late for some of it, or may have been. */
  cancel(): boolean;
}

/** Returns what to tell the person, which is nothing if they stopped the work before it had any effect. */
function explained(error: unknown, { confirmed, unanswered }: Changes): unknown {
  const isUnknown = unanswered.size > 0;
  if (!hasCode(error, "cancelled")) {
    if (isUnknown && error instanceof Failure) error.outcome = "unknown";
    return error;
  }
  if (!isUnknown && confirmed === 0) return undefined;
  return Object.assign(new Failure("stopped"), { outcome: isUnknown ? "unknown" : "partial" });
}

/** The state of an action, such as sending a form. If its page is left it goes on, and a failure follows the person. */
export function useTask(): Task {
  const [state, setState] = useState<{ busy: boolean; error?: unknown }>({ busy: false });
  const own = useRef<{ stop?(): boolean; last?: Attempt; isGone?: boolean }>({}).current;
  useLayoutEffect(
    () => () => {
      own.isGone = true;
    },
    [],
  );

  async function run(work: (attempt: Attempt) => Promise<unknown>) {
    if (own.stop) return;
    const cancelling = new AbortController();
    const attempt = newAttempt(cancelling.signal);
    function end(error?: unknown): void {
      if (own.last !== attempt) return;
      own.stop = undefined;
      setState({ busy: false, error });
    }
    let wasCancelled = false;
    own.last = attempt;
    // The page answers Cancel at once, although the work can take long to notice.
    own.stop = () => {
      // A dialog also stops its task when it goes, which is often the doing of the task's own success.
      wasCancelled = !own.isGone;
      cancelling.abort();
      const error = explained(new Failure("cancelled"), attempt.changes);
      end(error);
      return error === undefined;
    };
    setState({ busy: true });
    try {
      await work(attempt);
      if (wasCancelled && attempt.changes.confirmed > 0) flash(t("outcome.done"));
      end();
    } catch (failure) {
      const error = explained(failure, attempt.changes);
      if (error !== undefined && own.isGone) flash(`${t("outcome.left")} ${errorText(error)}`, "danger");
      end(error);
    }
  }

  return { busy: state.busy, error: state.error, run, cancel: () => own.stop?.() ?? true };
}

/**
 * A task for a control that acts at once. A choice made while another is under way is not dropped: it is pending, and
 * the last one is applied next.
 */
export function useChoice<T>(apply: (choice: T, attempt: Attempt) => Promise<unknown>) {
  const task = useTask();
  const [chosen, setChosen] = useState<T>();
  const latest = useRef(chosen);
  function choose(choice: T): void {
    latest.current = choice;
    setChosen(() => choice);
    void task.run(async (attempt) => {
      for (let applied: T | undefined; applied !== latest.current; ) {
        applied = latest.current as T;
        await apply(applied, attempt);
      }
    });
  }
  return { choose, pending: task.busy ? chosen : undefined, error: task.error };
}
