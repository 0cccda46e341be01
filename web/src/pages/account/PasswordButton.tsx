import { useState } from "preact/hooks";
import type { Schemas } from "../../api/types";
import { keepAwake } from "../../awake";
import type { Progress as OnProgress } from "../../client/staff/credentials";
import type { StaffSession } from "../../client/staff/session";
import { t } from "../../i18n";
import { FormDialog } from "../../ui/dialog";
import { Progress } from "../../ui/feedback";
import { TextField } from "../../ui/fields";

/** What every card of the account page gets. */
export interface CardProps {
  session: StaffSession;
  me: Schemas["Me"];
  reload(): Promise<void>;
}

interface Props {
  session: StaffSession;
  label: string;
  hint: string;
  onConfirmed(password: string, onProgress: OnProgress): Promise<unknown>;
}

function PasswordDialog({ session, label, hint, onConfirmed, onClose }: Props & { onClose(): void }) {
  const [typed, setTyped] = useState("");
  const [progress, setProgress] = useState<{ label: string; done: number }>();

  async function confirm() {
    try {
      const password = await session.checkPassword(typed, (done) => setProgress({ label: t("signIn.working"), done }));
      await onConfirmed(password, (done) => setProgress({ label: t("common.working"), done }));
    } finally {
      setProgress(undefined);
    }
  }

  return (
    <FormDialog title={label} action={t("common.continue")} onSubmit={() => keepAwake(confirm)} onClose={onClose}>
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
