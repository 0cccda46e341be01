import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Attempt } from "../../api/attempt";
import { hasCode } from "../../failure";
import { t } from "../../i18n";
import { Await, Notice } from "../../ui/feedback";
import { Form } from "../../ui/fields";
import { useTask } from "../../ui/task";
import { Meanwhile, type MeanwhileProps } from "./Meanwhile";

interface Props<T> extends MeanwhileProps<T> {
  /** The words on the button that saves. */
  action: string;
  /** Whether that button is the way on from the page, also while nothing is changed. */
  leadsOn?: boolean;
  /** Runs after a save, as part of the same task. */
  onSaved?(attempt: Attempt): unknown;
  onDiscarded?(): void;
  children(value: T): ComponentChildren;
}

/** A form of versioned settings. While it has unsaved changes, it says so and its buttons stay in sight. */
export function SettingsForm<T>({ action, leadsOn, onSaved, onDiscarded, children, ...meanwhile }: Props<T>) {
  const settings = meanwhile.of;
  const task = useTask();
  const element = useRef<HTMLDivElement>(null);

  // The button can be far from the changes that stopped the save.
  useLayoutEffect(() => {
    const find = (selector: string) => element.current?.querySelector<HTMLElement>(selector);
    if (hasCode(task.error, "changed_meanwhile") && find(".meanwhile")) find(".meanwhile")?.focus();
  }, [task.error]);

  async function save(attempt: Attempt): Promise<void> {
    await settings.submit(attempt);
    await onSaved?.(attempt);
  }

  function discard(): void {
    settings.discard();
    onDiscarded?.();
  }

  const actions = (
    <>
      <button type="submit" class={settings.held || leadsOn ? "primary" : undefined} aria-disabled={task.busy}>
        {action}
      </button>
      {!task.busy && (settings.held || onDiscarded) && (
        <button type="button" onClick={discard}>
          {t(settings.held ? "settings.discard" : "common.cancel")}
        </button>
      )}
      {settings.held && <span class="hint">{t(task.busy ? "common.working" : "settings.unsaved")}</span>}
      {settings.saved && !task.busy && !leadsOn && <Notice tone="success">{t("common.saved")}</Notice>}
    </>
  );
  return (
    <div ref={element} class={settings.held ? "settings held stack" : "settings stack"}>
      <Await loaded={settings.loaded}>
        {(value) => (
          <Form task={task} onSubmit={save} actions={actions} cancellable>
            <Meanwhile {...meanwhile} />
            {children(value)}
          </Form>
        )}
      </Await>
    </div>
  );
}
