import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import type { Attempt } from "../api/attempt";
import { Failure } from "../failure";
import { t } from "../i18n";
import { Announcer } from "./announce";
import { DelayNotice } from "./DelayNotice";
import { Form, Submit } from "./fields";
import { useTask } from "./task";

interface DialogProps {
  title: string;
  onClose(): void;
  children: ComponentChildren;
  wide?: boolean;
  /** Is asked at Escape. */
  mayClose?(): boolean;
}

/** A modal dialog that is open for as long as it is rendered. */
export function Dialog({ title, onClose, children, wide, mayClose = () => true }: DialogProps) {
  const element = useRef<HTMLDialogElement>(null);
  const titleID = useId();
  useLayoutEffect(() => {
    element.current?.showModal();
    // It is read from its title on, unless it asks for something to be typed.
    element.current?.querySelector<HTMLElement>("form > .field > :is(input, textarea):not(.code)")?.focus();
  }, []);
  // A browser does not always let Escape be refused, so the dialog opens again instead.
  const closed = () => (mayClose() ? onClose() : element.current?.showModal());
  return (
    <dialog ref={element} class={wide ? "wide" : undefined} aria-labelledby={titleID} onClose={closed}>
      <div class="stack">
        <h2 id={titleID} tabIndex={-1}>
          {title}
        </h2>
        {children}
        <DelayNotice />
      </div>
      <Announcer />
    </dialog>
  );
}

interface FormDialogProps extends Omit<DialogProps, "mayClose"> {
  action: string;
  danger?: boolean;
  /** Holds the action back while the dialog cannot yet say what it would do. */
  disabled?: boolean;
  onSubmit(attempt: Attempt): Promise<unknown>;
  /** Fetches what the page shows. It is called after a failure or a stop, which may have left a change behind. */
  reload?(): unknown;
}

/**
 * A dialog with one action. It closes when that succeeds, and shows the error if not. Cancel, Escape and leaving the
 * page stop the action, and the dialog then stays to say so if the server may have done any of it.
 */
export function FormDialog({ action, danger, disabled, onSubmit, reload, children, ...dialog }: FormDialogProps) {
  const task = useTask();
  useLayoutEffect(() => () => void task.cancel(), []);

  async function submit(attempt: Attempt): Promise<void> {
    try {
      await onSubmit(attempt);
    } catch (error) {
      void reload?.();
      throw error;
    }
    dialog.onClose();
  }

  // Nothing is left to cancel once the server may have acted.
  const isPastCancelling = task.error instanceof Failure && task.error.outcome !== undefined;
  const actions = (
    <>
      <button type="button" onClick={() => task.cancel() && dialog.onClose()}>
        {t(isPastCancelling ? "common.close" : "common.cancel")}
      </button>
      <Submit task={task} danger={danger} disabled={disabled}>
        {task.busy ? t("common.working") : action}
      </Submit>
    </>
  );
  return (
    <Dialog {...dialog} mayClose={task.cancel}>
      <Form task={task} onSubmit={submit} actions={actions}>
        {children}
      </Form>
    </Dialog>
  );
}
