import type { Work } from "../../client/drafts";
import { type Task, useTask } from "../../ui/task";
import { useDraftWork } from "./draft";

/** A run that is under way. It holds nothing itself, and stops when its page's drafts are discarded. */
class Running implements Work<undefined> {
  readonly isEmpty = true;
  cancel: Task["cancel"] | undefined;
  private readonly onChange: () => void;

  constructor(onChange: () => void) {
    this.onChange = onChange;
  }

  set(cancel: Running["cancel"]): void {
    this.cancel = cancel;
    this.onChange();
  }

  keep(): undefined {}

  close(): void {
    this.cancel?.();
  }
}

/** The task that sends a draft. It goes on behind other pages, and whoever comes back finds it busy and can cancel it. */
export function useDraftTask(name: string): Task {
  const task = useTask();
  const running = useDraftWork(name, (onChange) => new Running(onChange));
  return {
    busy: task.busy || running.cancel !== undefined,
    error: task.error,
    cancel: () => running.cancel?.() ?? true,
    async run(work) {
      if (running.cancel) return;
      // A cancelled run can end after the next has begun.
      const end = () => running.cancel === cancel && running.set(undefined);
      function cancel(): boolean {
        end();
        return task.cancel();
      }
      running.set(cancel);
      await task.run(work);
      end();
    },
  };
}
