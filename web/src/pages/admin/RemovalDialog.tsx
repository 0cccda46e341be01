import type { Attempt } from "../../api/attempt";
import { UNATTENDED } from "../../api/request";
import { FormDialog } from "../../ui/dialog";
import { Await } from "../../ui/feedback";
import { useLoad } from "../../ui/hooks";
import { Consequences, type Foresee, useReview } from "./people/Consequences";

interface Props {
  title: string;
  action: string;
  /** What such a removal always does. */
  warning: string;
  foresee: Foresee;
  remove(query: { consequences: string }, attempt: Attempt): Promise<unknown>;
  onRemoved(): Promise<void>;
  /** Whether an error means that there is nothing left to remove, as when an earlier try had arrived. */
  isGone?(error: unknown): boolean;
  reload(): unknown;
  onClose(): void;
}

/** Resets or deletes something, after saying what that destroys. */
export function RemovalDialog({ warning, foresee, remove, onRemoved, isGone, ...dialog }: Props) {
  const review = useReview();
  const loaded = useLoad(() => foresee(UNATTENDED).then(review.show));

  async function submit(attempt: Attempt) {
    try {
      await review.guard(foresee, (query) => remove(query, attempt), attempt.signal);
    } catch (error) {
      if (!isGone?.(error)) throw error;
    }
    await onRemoved();
  }

  return (
    <FormDialog {...dialog} danger disabled={!review.shown} onSubmit={submit}>
      <p>{warning}</p>
      <Await loaded={{ ...loaded, value: review.shown }}>{() => <Consequences review={review} />}</Await>
    </FormDialog>
  );
}
