import { useState } from "preact/hooks";
import { serverTime } from "../../../api/site";
import type { StaffSession } from "../../../client/staff/session";
import { hasChanges, loadSigning, type Signing, waitingKeys } from "../../../client/staff/signing";
import type { SiteKey } from "../../../crypto/format";
import { Failure } from "../../../failure";
import { t } from "../../../i18n";
import { formatDate } from "../../../i18n/format";
import { FormDialog } from "../../../ui/dialog";
import { Await, Badge, Notice } from "../../../ui/feedback";
import { Choice } from "../../../ui/fields";
import { useLoad } from "../../../ui/hooks";
import { Card } from "../../../ui/layout";
import { linkTo } from "../../shared/link";
import { Code } from "../../shared/staff/Code";
import { SignDialog } from "./SignDialog";

interface Props {
  session: StaffSession;
  reload(): Promise<void>;
}

function AdminRow({
  session,
  reload,
  admin,
  siteKey,
}: Props & { admin: Signing["admins"][number]; siteKey?: SiteKey }) {
  const [giving, setGiving] = useState(false);
  const [compared, setCompared] = useState(false);

  async function give(key: SiteKey) {
    if (!compared) throw new Failure("compare_first");
    const enc_site_key = await session.vault.call("copySiteKey", key, admin.public_key, serverTime());
    await session.request("PUT /admin/users/{id}/site-key", { id: admin.id, body: { enc_site_key } });
    await reload();
  }

  return (
    <li>
      <bdi class="grow">{admin.name}</bdi>
      {admin.holds_site_key || !siteKey ? (
        <Badge tone={admin.holds_site_key ? "success" : "info"}>
          {t(admin.holds_site_key ? "verified.holds" : "verified.holdsNot")}
        </Badge>
      ) : (
        <button type="button" onClick={() => setGiving(true)}>
          {t("verified.give")}
        </button>
      )}
      {giving && siteKey && (
        <FormDialog
          title={t("verified.give")}
          action={t("verified.give")}
          onSubmit={() => give(siteKey)}
          onClose={() => setGiving(false)}
        >
          <p>{t("verified.giveHint", { name: admin.name })}</p>
          <Code>{admin.fingerprint}</Code>
          <Choice label={t("pin.compared")} faults={["compare_first"]} checked={compared} onChange={setCompared} />
        </FormDialog>
      )}
    </li>
  );
}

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

export function VerifiedCard({ session, reloadSite }: { session: StaffSession; reloadSite(): Promise<void> }) {
  const loaded = useLoad(() => loadSigning(session));
  const [open, setOpen] = useState<"sign" | "make">();
  return (
    <Card title={t("verified.title")}>
      <p>{t("verified.lead")}</p>
      <Await loaded={loaded}>
        {(signing) => (
          <>
            {signing.hasList && <Status session={session} signing={signing} />}
            <div class="actions">
              {signing.siteKey && (
                <button type="button" class="primary" onClick={() => setOpen("sign")}>
                  {t("verified.sign")}
                </button>
              )}
              <button type="button" class={signing.hasList ? undefined : "primary"} onClick={() => setOpen("make")}>
                {t(signing.hasList ? "verified.replace" : "verified.make")}
              </button>
            </div>
            {signing.hasList && (
              <>
                <h3>{t("verified.holders")}</h3>
                <p class="hint">{t("verified.holdersHint")}</p>
                <ul class="rows">
                  {signing.admins.map((admin) => (
                    <AdminRow
                      key={admin.id}
                      session={session}
                      reload={loaded.reload}
                      admin={admin}
                      siteKey={signing.siteKey}
                    />
                  ))}
                </ul>
              </>
            )}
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
    </Card>
  );
}
