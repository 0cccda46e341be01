import "../../ui/styles/people.css";
import { useEffect, useState } from "preact/hooks";
import type { Attempt } from "../../api/attempt";
import type { Site } from "../../api/types";
import type { StaffSession } from "../../client/staff/session";
import { Failure } from "../../failure";
import { t } from "../../i18n";
import { Notice, Progress } from "../../ui/feedback";
import { Form, Submit, TextField } from "../../ui/fields";
import { useOwned } from "../../ui/hooks";
import { useTask } from "../../ui/task";
import { startWorker } from "../../worker/start";
import type { StrengthMethods } from "./strength-worker";

type Score = 0 | 1 | 2 | 3 | 4;

const MIN_LENGTH = 10;
const MIN_SCORE = 3;
const TYPING_PAUSE = 150;
const FAULTS = {
  current: ["wrong_old_password"],
  chosen: ["weak_password", "same_password"],
  repeated: ["passwords_differ"],
};

function StrengthMeter({ password, rate }: { password: string; rate(password: string): Promise<Score> }) {
  const [score, setScore] = useState<Score>(0);
  useEffect(() => {
    const timer = setTimeout(() => rate(password).then(setScore, () => {}), TYPING_PAUSE);
    return () => clearTimeout(timer);
  }, [password, rate]);
  return (
    <div class="strength">
      <meter
        aria-label={t("password.strength")}
        max={4}
        low={2}
        high={2.5}
        optimum={4}
        value={password ? score || 0.4 : 0}
      />
      <span class="hint" role="status">
        {password ? t(`password.score.${score}`) : t("password.strength")}
      </span>
    </div>
  );
}

function useRating(session: StaffSession, site: Site) {
  return useOwned(
    () => {
      const worker = startWorker<StrengthMethods>("strength-worker.js");
      const knownWords = [session.user.username, session.user.name, site.name, "letterlock"];
      const rate = async (password: string) => {
        const score = await worker.call("rate", password.normalize("NFC"), knownWords);
        return [...password.normalize("NFC")].length < MIN_LENGTH && score >= MIN_SCORE ? 2 : score;
      };
      return { worker, rate };
    },
    ({ worker }) => worker.stop(),
  ).rate;
}

/** Sets a new password. It asks for the current one unless the user has only just signed in with it. */
export function PasswordForm({ session, site, onChanged }: { session: StaffSession; site: Site; onChanged?(): void }) {
  const blank = { current: "", chosen: "", repeated: "" };
  const [typed, setTyped] = useState(blank);
  const [done, setDone] = useState(0);
  const [changed, setChanged] = useState(false);
  const task = useTask();
  const rate = useRating(session, site);
  const first = session.user.password_change_needed;

  async function change(attempt: Attempt) {
    setChanged(false);
    setDone(0);
    if ((await rate(typed.chosen)) < MIN_SCORE) throw new Failure("weak_password");
    if (typed.chosen.normalize("NFC") !== typed.repeated.normalize("NFC")) throw new Failure("passwords_differ");
    if (typed.chosen.normalize("NFC") === typed.current.normalize("NFC")) throw new Failure("same_password");
    if (!first) await session.checkPassword(typed.current, (part) => setDone(part / 2), attempt);
    await session.setPassword(typed.chosen, (part) => setDone(first ? part : (1 + part) / 2), attempt);
    setTyped(blank);
    setChanged(true);
    onChanged?.();
  }

  const field = (name: keyof typeof blank, hint?: string) => (
    <TextField
      label={t(`password.${name}`)}
      hint={hint}
      faults={FAULTS[name]}
      value={typed[name]}
      onChange={(value) => setTyped((others) => ({ ...others, [name]: value }))}
      input={{
        type: "password",
        required: true,
        autocomplete: name === "current" ? "current-password" : "new-password",
      }}
    />
  );
  return (
    <Form
      task={task}
      onSubmit={change}
      // The first time makes the key, and a second try must not begin while it does.
      cancellable={!first}
      actions={<Submit task={task}>{t(first ? "password.setOnly" : "password.change")}</Submit>}
    >
      {!first && field("current")}
      {field("chosen", t("password.hint", { count: MIN_LENGTH }))}
      <StrengthMeter password={typed.chosen} rate={rate} />
      {field("repeated")}
      {task.busy && <Progress label={t("password.working")} done={done} />}
      {changed && <Notice tone="success">{t("password.changed")}</Notice>}
    </Form>
  );
}
