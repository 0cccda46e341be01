import { useState } from "preact/hooks";
import type { Attempt } from "../../api/attempt";
import type { Site } from "../../api/types";
import type { Progress } from "../../client/staff/credentials";
import { beginReplacement, finishReplacement } from "../../client/staff/replacement";
import { t } from "../../i18n";
import { ErrorNotice, Notice } from "../../ui/feedback";
import { save } from "../../ui/save";
import { useTask } from "../../ui/task";
import { Code } from "../shared/staff/Code";
import { Section } from "../shared/staff/Section";
import { useApproval } from "./approval";
import { type AccountProps, PasswordButton } from "./PasswordButton";

export interface OwnKeys {
  fingerprint: string;
  modern: boolean;
  nextFingerprint: string | undefined;
}

/** Saves the key as the server stores it, with what is needed to derive its passphrase from the password. */
function exportKey({ session, me }: AccountProps): void {
  const { user_salt, kdf_log_n } = session.credentials.salt;
  const hint = `Comment: user_salt ${encodeURI(user_salt)}\nComment: kdf_log_n ${kdf_log_n}\n`;
  save(new Blob([me.enc_private_key.replace("\n", () => `\n${hint}`)]), "letterlock-key.asc");
}

export function KeySection(props: AccountProps & OwnKeys & { site: Site }) {
  const { session, me, reload, site, fingerprint, modern, nextFingerprint } = props;
  const [replaced, setReplaced] = useState(false);
  const task = useTask();
  const waits = nextFingerprint !== undefined && me.awaits_signing;

  useApproval(session, Boolean(waits), reload);

  async function replace(attempt: Attempt, password: string, onProgress: Progress) {
    if (!nextFingerprint) await beginReplacement(session, attempt);
    if (!(await session.refresh(attempt)).awaits_signing) {
      await finishReplacement(session, password, onProgress, attempt);
      setReplaced(true);
    }
    await reload();
  }

  const keep = (attempt: Attempt) => session.request("DELETE /me/next-key", {}, attempt).finally(reload);

  return (
    <Section title={t("key.title")} lead={t("key.lead")}>
      <p>
        {t(modern ? "key.modern" : "key.classic")} {site.profile === "modern" && !modern && t("key.outdated")}
      </p>
      <Code>{fingerprint}</Code>
      {nextFingerprint && (
        <Notice tone={waits ? "warning" : "info"}>
          <span>{t(waits ? "key.waits" : "key.ready")}</span>
          <Code>{nextFingerprint}</Code>
        </Notice>
      )}
      {replaced && <Notice tone="success">{t("key.replaced")}</Notice>}
      <ErrorNotice error={task.error} />
      <div class="actions">
        <PasswordButton
          {...props}
          label={t(nextFingerprint ? "key.finish" : "key.replace")}
          hint={t("key.replaceHint")}
          onConfirmed={replace}
        />
        {nextFingerprint && (
          <button type="button" onClick={() => task.run(keep)}>
            {t("key.keep")}
          </button>
        )}
        <PasswordButton
          {...props}
          label={t("key.export")}
          hint={t("key.exportHint")}
          onConfirmed={async () => exportKey(props)}
        />
      </div>
    </Section>
  );
}
