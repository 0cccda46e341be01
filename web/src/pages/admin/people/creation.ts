// How a form creates a user or a channel. However often it is sent, the server stores one.

import type { Attempt } from "../../../api/attempt";
import { newID } from "../../../crypto/format";
import { useDraft } from "../../shared/draft";
import { isSame } from "../merge";

export interface Creation<T> {
  value: T;
  set(change: Partial<T>): void;
  submit(create: (value: T & { id: string }) => Promise<unknown>, attempt: Attempt): Promise<void>;
  /** Drops the draft, unless the server may have stored it. Its id must then stay for the next try. */
  cancel(): void;
}

export interface NewDraft<T> {
  value: T;
  /** Is there from the first try whose outcome is unknown, and stays when the value is edited. */
  id?: string;
}

export function useCreation<T extends object>(name: string, empty: T): Creation<T> {
  const draft = useDraft<NewDraft<T> | null>(name, null);
  const value = draft.value?.value ?? empty;

  async function submit(create: (value: T & { id: string }) => Promise<unknown>, attempt: Attempt): Promise<void> {
    const earlier = draft.value?.id;
    const id = earlier ?? newID();
    draft.set({ value, id });
    try {
      await create({ ...value, id });
    } catch (error) {
      if (!earlier && attempt.changes.unanswered.size === 0) draft.set((held) => held && { value: held.value });
      throw error;
    }
    draft.clear();
  }

  return {
    value,
    set(change) {
      draft.set((held) => {
        const edited = { ...(held?.value ?? empty), ...change };
        return held?.id || !isSame(edited, empty) ? { ...held, value: edited } : null;
      });
    },
    submit,
    cancel: () => draft.set((held) => (held?.id ? held : null)),
  };
}
