import type { ComponentProps } from "preact";
import type { Attempt } from "../api/attempt";
import { ErrorNotice } from "./feedback";
import { useTask } from "./task";

/** A button with a task of its own, so that one in a list works while its neighbours are busy. Its error follows it. */
export function TaskButton({
  work,
  ...button
}: ComponentProps<"button"> & { work(attempt: Attempt): Promise<unknown> }) {
  const task = useTask();
  return (
    <>
      <button {...button} type="button" aria-disabled={task.busy} onClick={() => task.run(work)} />
      <ErrorNotice error={task.error} />
    </>
  );
}
