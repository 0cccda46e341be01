import { Failure } from "../../failure";
import { t } from "../../i18n";
import { parseOneTimeCode } from "../../typed";
import { TextField } from "../../ui/fields";

/** Returns the six digits that were typed into a {@link CodeField}, or fails. */
export function codeIn(typed: string): string {
  const code = parseOneTimeCode(typed);
  if (!code) throw new Failure("code_format");
  return code;
}

/** Asks for the six digits from an authenticator app. */
export function CodeField(field: { value: string; onChange(typed: string): void }) {
  return (
    <TextField
      {...field}
      label={t("totp.code")}
      hint={t("totp.codeHint")}
      faults={["code_format", "wrong_code"]}
      input={{ required: true, inputMode: "numeric", autocomplete: "one-time-code", dir: "ltr", class: "code" }}
    />
  );
}
