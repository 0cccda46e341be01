import { useState } from "preact/hooks";
import type { Attempt } from "../../../api/attempt";
import { serverTime } from "../../../api/site";
import type { StaffSession } from "../../../client/staff/session";
import type { Signing } from "../../../client/staff/signing";
import type { SiteKey } from "../../../crypto/format";
import { Failure } from "../../../failure";
import { t } from "../../../i18n";
import { FormDialog } from "../../../ui/dialog";
import { Badge } from "../../../ui/feedback";
import { Choice } from "../../../ui/fields";
import { Code } from "../../shared/staff/Code";

interface Props {
  session: StaffSession;
  reload(): Promise<void>;
}

type Admin = Signing["admins"][number];

function GiveDialog({
  session,
  reload,
  admin,
  siteKey,
  onClose,
}: Props & { admin: Admin; siteKey: SiteKey; onClose(): void }) {
  const [compared, setCompared] = useState(false);

  async function give(attempt: Attempt) {
    if (!compared) throw new Failure("compare_first");
    const enc_site_key = await session.vault.call("copySiteKey", siteKey, admin.public_key, serverTime());
    await session.request("PUT /admin/users/{id}/site-key", { id: admin.id, body: { enc_site_key } }, attempt);
    await reload();
  }

  return (
    <FormDialog
      title={t("verified.give")}
      action={t("verified.give")}
      onSubmit={give}
      reload={reload}
      onClose={onClose}
    >
      <p>{t("verified.giveHint", { name: admin.name })}</p>
      <Code>{admin.fingerprint}</Code>
      <Choice label={t("pin.compared")} faults={["compare_first"]} checked={compared} onChange={setCompared} />
    </FormDialog>
  );
}

function AdminRow({ admin, siteKey, ...props }: Props & { admin: Admin; siteKey?: SiteKey }) {
  // The dialog keeps the key that it was opened for. A reload must not put another under the tick that vouches for it.
  const [givingTo, setGivingTo] = useState<Admin>();
  return (
    <li>
      <bdi class="grow">{admin.name}</bdi>
      {admin.holds_site_key || !siteKey ? (
        <Badge tone={admin.holds_site_key ? "success" : "info"}>
          {t(admin.holds_site_key ? "verified.holds" : "verified.holdsNot")}
        </Badge>
      ) : (
        <button type="button" onClick={() => setGivingTo(admin)}>
          {t("verified.give")}
        </button>
      )}
      {givingTo && siteKey && (
        <GiveDialog {...props} admin={givingTo} siteKey={siteKey} onClose={() => setGivingTo(undefined)} />
      )}
    </li>
  );
}

/** Lists the admins who hold the site key, and gives it to others. */
export function KeyHolders({ signing, ...props }: Props & { signing: Signing }) {
  return (
    <div class="stack tight">
      <h3>{t("verified.holders")}</h3>
      <p class="hint">{t("verified.holdersHint")}</p>
      <ul class="rows">
        {signing.admins.map((admin) => (
          <AdminRow key={admin.id} {...props} admin={admin} siteKey={signing.siteKey} />
        ))}
      </ul>
    </div>
  );
}
