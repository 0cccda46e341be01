import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { t } from "../i18n";
import { Form, Submit } from "./fields";
import { useTask } from "./hooks";

interface DialogProps {
  title: string;
  onClose(): void;
  children: ComponentChildren;
  wide?: boolean;
}

/** A modal dialog that is open for as long as it is rendered. */
export function Dialog({ title, onClose, children, wide }: DialogProps) {
  const element = useRef<HTMLDialogElement>(null);
  const titleID = useId();
  useLayoutEffect(() => {
    const opener = document.activeElement;
    element.current?.showModal();
    return () =>
      void setTimeout(
        () => document.activeElement === document.body && opener instanceof HTMLElement && opener.focus(),
      );
  }, []);
  return (
    <dialog ref={element} class={wide ? "wide" : undefined} aria-labelledby={titleID} onClose={onClose}>
      <div class="stack">
        <h2 id={titleID}>{title}</h2>
        {children}
      </div>
    </dialog>
  );
}

interface FormDialogProps extends DialogProps {
  action: string;
  danger?: boolean;
  onSubmit(): Promise<unknown>;
}

/** A dialog with one action. It closes when that succeeds, and shows the error if not. */
export function FormDialog({ action, danger, onSubmit, children, ...dialog }: FormDialogProps) {
  const task = useTask();
  const actions = (
    <>
      <button type="button" onClick={dialog.onClose}>
        {t("common.cancel")}
      </button>
      <Submit task={task} danger={danger}>
        {task.busy ? t("common.working") : action}
      </Submit>
    </>
  );
  return (
    <Dialog {...dialog}>
      <Form task={task} onSubmit={() => onSubmit().then(dialog.onClose)} actions={actions}>
        {children}
      </Form>
    </Dialog>
  );
}
