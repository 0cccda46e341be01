import { useState } from "preact/hooks";
import type { Site } from "../../api/types";
import type { Progress } from "../../client/staff/credentials";
import { beginReplacement, finishReplacement } from "../../client/staff/replacement";
import { t } from "../../i18n";
import { ErrorNotice, Notice } from "../../ui/feedback";
import { useTask } from "../../ui/hooks";
import { Card } from "../../ui/layout";
import { save } from "../../ui/save";
import { Code } from "../shared/staff/Code";
import { type CardProps, PasswordButton } from "./PasswordButton";

export interface OwnKeys {
  fingerprint: string;
  modern: boolean;
  nextFingerprint: string | undefined;
}

/** Saves the key as the server stores it, with what is needed to derive its passphrase from the password. */
function exportKey({ session, me }: CardProps): void {
  const { user_salt, kdf_log_n } = session.credentials.salt;
  const hint = `Comment: user_salt ${encodeURI(user_salt)}\nComment: kdf_log_n ${kdf_log_n}\n`;
  save(new Blob([me.enc_private_key.replace("\n", () => `\n${hint}`)]), "letterlock-key.asc");
}

export function KeyCard(props: CardProps & OwnKeys & { site: Site }) {
  const { session, me, reload, site, fingerprint, modern, nextFingerprint } = props;
  const [replaced, setReplaced] = useState(false);
  const task = useTask();
  const waits = nextFingerprint !== undefined && me.awaits_signing;

  async function replace(password: string, onProgress: Progress) {
    try {
      if (!nextFingerprint) await beginReplacement(session);
      if ((await session.refresh()).awaits_signing) return;
      await finishReplacement(session, password, onProgress);
      setReplaced(true);
    } finally {
      await reload();
    }
  }

  return (
    <Card title={t("key.title")}>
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
          session={session}
          label={t(nextFingerprint ? "key.finish" : "key.replace")}
          hint={t("key.replaceHint")}
          onConfirmed={replace}
        />
        {nextFingerprint && (
          <button type="button" onClick={() => task.run(() => session.request("DELETE /me/next-key", {}).then(reload))}>
            {t("key.keep")}
          </button>
        )}
        <PasswordButton
          session={session}
          label={t("key.export")}
          hint={t("key.exportHint")}
          onConfirmed={async () => exportKey(props)}
        />
      </div>
    </Card>
  );
}
