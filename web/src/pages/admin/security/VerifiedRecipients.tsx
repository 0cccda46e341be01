import { useState } from "preact/hooks";
import type { StaffSession } from "../../../client/staff/session";
import { hasChanges, loadSigning, type Signing, waitingKeys } from "../../../client/staff/signing";
import { t } from "../../../i18n";
import { formatDate } from "../../../i18n/format";
import { Await, Notice } from "../../../ui/feedback";
import { useLoad } from "../../../ui/hooks";
import { linkTo } from "../../shared/link";
import { Section } from "../../shared/staff/Section";
import type { PageProps } from "../../shared/staff/views";
import { KeyHolders } from "./KeyHolders";
import { SignDialog } from "./SignDialog";

function Status({ session, signing }: { session: StaffSession; signing: Signing }) {
  const { current } = signing;
  const waiting = waitingKeys(signing);
  if (!current) return <Notice tone="warning">{t("verified.untrusted")}</Notice>;
  return (
    <>
      <p>{t("verified.publish")}</p>
      <code class="secret" dir="ltr">
        {linkTo("./", { pin: session.rememberedPin })}
      </code>
      {/^(localhost|127\.|\[::1])/.test(location.hostname) && <p class="hint">{t("verified.loopback")}</p>}
      {waiting > 0 && <Notice tone="warning">{t("verified.waiting", { count: waiting })}</Notice>}
      {hasChanges(signing) && <Notice tone="warning">{t("verified.changes")}</Notice>}
      <p>{t("verified.validUntil", { date: formatDate(current.expires_at) })}</p>
    </>
  );
}

export function VerifiedRecipients({ session, reloadSite }: PageProps) {
  const loaded = useLoad(() => loadSigning(session));
  const [open, setOpen] = useState<"sign" | "make">();
  return (
    <Section title={t("verified.title")} lead={t("verified.lead")}>
      <Await loaded={loaded}>
        {(signing) => (
          <>
            {signing.hasList ? <Status session={session} signing={signing} /> : <p>{t("verified.none")}</p>}
            <div class="actions">
              {signing.siteKey && (
                <button
                  type="button"
                  class={hasChanges(signing) || waitingKeys(signing) > 0 ? "primary" : undefined}
                  onClick={() => setOpen("sign")}
                >
                  {t("verified.sign")}
                </button>
              )}
              <button type="button" class={signing.hasList ? undefined : "primary"} onClick={() => setOpen("make")}>
                {t(signing.hasList ? "verified.replace" : "verified.make")}
              </button>
            </div>
            {signing.hasList && <KeyHolders session={session} signing={signing} reload={loaded.reload} />}
            {open && (
              <SignDialog
                session={session}
                signing={open === "make" ? { ...signing, siteKey: undefined } : signing}
                onSigned={() => Promise.all([loaded.reload(), reloadSite()])}
                onClose={() => setOpen(undefined)}
              />
            )}
          </>
        )}
      </Await>
    </Section>
  );
}
