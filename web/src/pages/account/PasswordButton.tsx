import { useState } from "preact/hooks";
import type { Attempt } from "../../api/attempt";
import type { Schemas } from "../../api/types";
import { keepAwake } from "../../awake";
import type { Progress as OnProgress } from "../../client/staff/credentials";
import type { StaffSession } from "../../client/staff/session";
import { t } from "../../i18n";
import { FormDialog } from "../../ui/dialog";
import { Progress } from "../../ui/feedback";
import { TextField } from "../../ui/fields";

/** What the sections of the account page get. */
export interface AccountProps {
  session: StaffSession;
  me: Schemas["Me"];
  reload(): Promise<void>;
}

interface Props extends AccountProps {
  label: string;
  hint: string;
  onConfirmed(attempt: Attempt, password: string, onProgress: OnProgress): Promise<unknown>;
}

function PasswordDialog({ session, reload, label, hint, onConfirmed, onClose }: Props & { onClose(): void }) {
  const [typed, setTyped] = useState("");
  const [progress, setProgress] = useState<{ label: string; done: number }>();

  async function confirm(attempt: Attempt) {
    try {
      const shownAs = (label: string) => (done: number) =>
        setProgress(attempt.signal.aborted ? undefined : { label, done });
      const password = await session.checkPassword(typed, shownAs(t("account.checking")), attempt);
      await onConfirmed(attempt, password, shownAs(t("common.working")));
    } finally {
      setProgress(undefined);
    }
  }

  return (
    <FormDialog
      title={label}
      action={t("common.continue")}
      onSubmit={(attempt) => keepAwake(() => confirm(attempt))}
      reload={reload}
      onClose={onClose}
    >
      <p>{hint}</p>
      <TextField
        label={t("account.yourPassword")}
        faults={["wrong_old_password"]}
        value={typed}
        onChange={setTyped}
        input={{ required: true, type: "password", autocomplete: "current-password" }}
      />
      {progress && <Progress {...progress} />}
    </FormDialog>
  );
}

/** A button for what someone at an unattended page must not be able to do. */
export function PasswordButton(props: Props) {
  const [open, setOpen] = useState(false);
  return (
    <>
      <button type="button" onClick={() => setOpen(true)}>
        {props.label}
      </button>
      {open && <PasswordDialog {...props} onClose={() => setOpen(false)} />}
    </>
  );
}
