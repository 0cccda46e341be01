import { useLayoutEffect, useState } from "preact/hooks";
import type { Attempt } from "../../api/attempt";
import type { Site } from "../../api/types";
import { type ReceiptSession, signInByReceipt } from "../../client/receipt";
import { t } from "../../i18n";
import { Notice, Progress } from "../../ui/feedback";
import { Form, Submit, TextField } from "../../ui/fields";
import { IDLE_MINUTES, watchIdle } from "../../ui/idle";
import { Title } from "../../ui/layout";
import { useTask } from "../../ui/task";
import { linkPin } from "../shared/link";
import type { LockReason } from "../shared/lock";
import { BackButton } from "../shared/report/StartParts";
import { loadOwn, type OwnPage } from "./loadOwn";

interface Props {
  site: Site;
  lockedBecause: LockReason | undefined;
  onSignedIn(session: ReceiptSession & { page: OwnPage }): Promise<void>;
  onLeave(): void;
}

/** Asks for a receipt, and signs in with it. */
export function Check({ site, lockedBecause, onSignedIn, onLeave }: Props) {
  const [typed, setTyped] = useState("");
  const [done, setDone] = useState(0);
  const task = useTask();
  // A report must not open by itself after its owner has left this page.
  useLayoutEffect(() => () => void task.cancel(), []);
  // The report's page loads while the receipt is typed. Signing in tries again, and shows the error.
  useLayoutEffect(() => void loadOwn().catch(() => {}), []);

  // A receipt that was typed and left must not wait there for the next person.
  useLayoutEffect(() => watchIdle(() => setTyped(""), { harmless: true }), [typed === ""]);

  async function signIn({ signal }: Attempt): Promise<void> {
    const page = await loadOwn();
    await onSignedIn(Object.assign(await signInByReceipt(site, typed, linkPin, setDone, signal), { page }));
  }

  return (
    <div class="report-form stack">
      <BackButton onClick={onLeave} />
      <Form task={task} onSubmit={signIn} cancellable actions={<Submit task={task}>{t("home.open")}</Submit>}>
        <Title>{t("home.check")}</Title>
        {lockedBecause && <Notice>{t(`own.locked.${lockedBecause}`, { count: IDLE_MINUTES })}</Notice>}
        <TextField
          label={t("home.receipt")}
          hint={t("home.receiptHint")}
          faults={["receipt_format", "stray_character", "wrong_receipt"]}
          value={typed}
          onChange={setTyped}
          input={{ dir: "ltr", class: "code", maxLength: 200 }}
        />
        {task.busy && <Progress label={t("home.checking")} done={done} />}
      </Form>
    </div>
  );
}
