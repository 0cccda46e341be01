import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { Failure } from "../../failure";
import { t } from "../../i18n";
import { parseOneTimeCode } from "../../typed";
import { Form, Submit, TextField } from "../../ui/fields";
import { useTask } from "../../ui/hooks";

interface Props {
  action: string;
  onCode(code: string): Promise<unknown>;
  onCancel?(): void;
  children?: ComponentChildren;
}

/** Asks for the six digits from an authenticator app. */
export function CodeForm({ action, onCode, onCancel, children }: Props) {
  const [typed, setTyped] = useState("");
  const task = useTask();

  async function submit() {
    const code = parseOneTimeCode(typed);
    if (!code) throw new Failure("code_format");
    await onCode(code);
  }

  const actions = (
    <>
      {onCancel && (
        <button type="button" onClick={onCancel}>
          {t("common.cancel")}
        </button>
      )}
      <Submit task={task}>{action}</Submit>
    </>
  );
  return (
    <Form task={task} onSubmit={submit} actions={actions}>
      {children}
      <TextField
        label={t("totp.code")}
        hint={t("totp.codeHint")}
        faults={["code_format", "wrong_code"]}
        value={typed}
        onChange={setTyped}
        input={{ required: true, inputMode: "numeric", autocomplete: "one-time-code", dir: "ltr", class: "code" }}
      />
    </Form>
  );
}
