import { useState } from "preact/hooks";
import type { Attempt } from "../../api/attempt";
import { UNATTENDED } from "../../api/request";
import { serverTime } from "../../api/site";
import type { Site } from "../../api/types";
import { pinnedList, WARN_BEFORE_EXPIRY } from "../../client/approval";
import type { StaffSession } from "../../client/staff/session";
import { Failure, hasCode } from "../../failure";
import { t } from "../../i18n";
import { formatDate } from "../../i18n/format";
import { FormDialog } from "../../ui/dialog";
import { ErrorNotice, Notice } from "../../ui/feedback";
import { Choice } from "../../ui/fields";
import { flash } from "../../ui/flash";
import { useLoad } from "../../ui/hooks";
import { linkPin } from "../shared/link";
import { Code } from "../shared/staff/Code";
import { useApproval } from "./approval";

interface Standing {
  justPinned?: string;
  /** The site key that is shown in place of the pinned one. */
  stranger?: string;
  expiresAt?: string;
  unapprovedKey?: string;
}

/** Pins the site key at first sight, and finds out what the user should know about it. */
async function inspect(session: StaffSession, site: Site): Promise<Standing> {
  if (!site.signed_list && session.pins.length === 0) return {};
  const shown = site.signed_list && (await session.vault.call("fingerprintOf", site.signed_list.site_key));
  try {
    const { expires_at } = await pinnedList(session.vault, site, session.pins);
    const justPinned = session.rememberedPin ? undefined : shown;
    if (justPinned) await session.pin(justPinned, UNATTENDED);
    const { awaits_signing, enc_next_key } = await session.refresh();
    const unapproved = awaits_signing && !enc_next_key;
    return {
      justPinned,
      expiresAt: Date.parse(expires_at) < serverTime() + WARN_BEFORE_EXPIRY ? expires_at : undefined,
      unapprovedKey: unapproved ? (await session.vault.call("describeOwnKey")).fingerprint : undefined,
    };
  } catch (error) {
    if (hasCode(error, "wrong_site_key") && (linkPin() ?? shown) === shown) return { stranger: shown };
    throw error;
  }
}

function Stranger({ fingerprint, onAccept }: { fingerprint: string; onAccept(attempt: Attempt): Promise<void> }) {
  const [open, setOpen] = useState(false);
  const [compared, setCompared] = useState(false);

  async function accept(attempt: Attempt) {
    if (!compared) throw new Failure("compare_first");
    await onAccept(attempt);
  }

  return (
    <>
      <Notice tone="danger">
        <span>{t("pin.changed")}</span>
        <button type="button" onClick={() => setOpen(true)}>
          {t("pin.review")}
        </button>
      </Notice>
      {open && (
        <FormDialog
          title={t("pin.review")}
          action={t("pin.accept")}
          danger
          onSubmit={accept}
          onClose={() => setOpen(false)}
        >
          <p>{t("pin.reviewHint")}</p>
          <Code>{fingerprint}</Code>
          <Choice label={t("pin.compared")} faults={["compare_first"]} checked={compared} onChange={setCompared} />
        </FormDialog>
      )}
    </>
  );
}

export function TrustNotices({ session, site }: { session: StaffSession; site: Site }) {
  const loaded = useLoad(() => inspect(session, site));
  const { justPinned, stranger, expiresAt, unapprovedKey } = loaded.value ?? {};
  useApproval(session, unapprovedKey !== undefined, () => loaded.reload().then(() => flash(t("pin.approved"))));
  return (
    <>
      <ErrorNotice error={loaded.error} />
      {stranger && (
        <Stranger fingerprint={stranger} onAccept={(attempt) => session.pin(stranger, attempt).then(loaded.reload)} />
      )}
      {justPinned && (
        <Notice>
          <span>{t("pin.first")}</span>
          <Code>{justPinned}</Code>
          <button type="button" onClick={loaded.reload}>
            {t("common.close")}
          </button>
        </Notice>
      )}
      {unapprovedKey && (
        <Notice tone="warning">
          <span>{t("pin.unapproved")}</span>
          <Code>{unapprovedKey}</Code>
        </Notice>
      )}
      {expiresAt && (
        <Notice tone="warning">
          {t(Date.parse(expiresAt) < serverTime() ? "pin.expired" : "pin.expires", { date: formatDate(expiresAt) })}
        </Notice>
      )}
    </>
  );
}
