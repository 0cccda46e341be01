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

function AdminRow({
  session,
  reload,
  admin,
  siteKey,
}: Props & { admin: Signing["admins"][number]; siteKey?: SiteKey }) {
  const [giving, setGiving] = useState(false);
  const [compared, setCompared] = useState(false);

  async function give(key: SiteKey, attempt: Attempt) {
    if (!compared) throw new Failure("compare_first");
    const enc_site_key = await session.vault.call("copySiteKey", key, admin.public_key, serverTime());
    await session.request("PUT /admin/users/{id}/site-key", { id: admin.id, body: { enc_site_key } }, attempt);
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
          onSubmit={(attempt) => give(siteKey, attempt)}
          reload={reload}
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
