import { useEffect, useState } from "preact/hooks";
import type { Attempt } from "../../api/attempt";
import type { Reader } from "../../api/types";
import { giveIdentity } from "../../client/identity";
import { t } from "../../i18n";
import { formatNames } from "../../i18n/format";
import { FormDialog } from "../../ui/dialog";
import { Notice } from "../../ui/feedback";
import { useDraft } from "../shared/draft";
import {
  changeOfGuard,
  checkIdentity,
  GivenTo,
  IdentityFields,
  OpenedIdentity,
  type TypedIdentity,
} from "../shared/report/IdentityParts";
import type { ReportProps } from "../shared/report/useReport";

/** It also holds the custodians who were on show when the person began to type. */
const NOT_TYPED: TypedIdentity & { shown?: Reader[] } = { name: "", contact: "" };

function GivenIdentity(props: ReportProps) {
  const { can_give, guarded, custodians, outer } = props.report.stored.identity;
  return (
    <>
      <OpenedIdentity key={outer?.id} {...props} />
      {guarded && !props.report.stored.legacy && (
        <p>
          {can_give || custodians.length === 0
            ? t("identity.custodiansGone")
            : t("identity.guardedBy", { names: formatNames(custodians, "disjunction") })}
        </p>
      )}
      <GivenTo {...props} />
    </>
  );
}

export function OwnIdentity(props: ReportProps) {
  const { report, reload } = props;
  const { recipients, identity } = report.stored;
  const typed = useDraft("identity", NOT_TYPED);
  const { shown, ...given } = typed.value;
  const guard = changeOfGuard(shown, identity.custodians);
  const [giving, setGiving] = useState(typed.held);
  // The tries that are under way, have arrived or may have. One that was cut off can still arrive, so it stays here.
  const [tries, setTries] = useState<Attempt[]>([]);
  const [triedOn, setTriedOn] = useState(report);
  const givenID = identity.outer?.id;
  useEffect(() => {
    if (tries.length === 0) return;
    setTries([]);
    close();
  }, [givenID]);

  async function give(attempt: Attempt): Promise<void> {
    checkIdentity(given);
    setTriedOn(report);
    setTries((earlier) => [...earlier, attempt]);
    try {
      await giveIdentity(report, given, attempt);
    } catch (error) {
      if (attempt.changes.unanswered.size === 0) setTries((all) => all.filter((other) => other !== attempt));
      throw error;
    }
    void reload();
  }

  function close(): void {
    typed.clear();
    setGiving(false);
  }

  const isConfirmed = tries.some(({ changes }) => changes.confirmed > 0);
  if (!identity.given_at && !identity.can_give && tries.length === 0 && !giving) return null;
  return (
    <section class="own-identity" tabIndex={-1}>
      <h2>{t("identity.own")}</h2>
      {identity.given_at && <GivenIdentity {...props} />}
      {!identity.given_at && tries.length === 0 && <p>{t("identity.notGiven")}</p>}
      {isConfirmed && <p>{t("common.sent")}</p>}
      {!isConfirmed && tries.length > 0 && (
        <Notice tone="warning">{t(report === triedOn ? "own.identityUnconfirmed" : "own.identityNotSoFar")}</Notice>
      )}
      {identity.can_give && !isConfirmed && (
        <div class="actions">
          <button type="button" onClick={() => setGiving(true)}>
            {t("identity.give")}
          </button>
        </div>
      )}
      {giving && (
        // If the readers have changed, the error shows with the new ones.
        <FormDialog
          title={t("identity.give")}
          action={t("identity.send")}
          onSubmit={give}
          reload={reload}
          onClose={close}
        >
          {guard && <Notice tone="warning">{guard}</Notice>}
          <IdentityFields
            value={given}
            onChange={(changed) => typed.set({ ...changed, shown: shown ?? identity.custodians })}
            recipients={recipients}
            custodians={identity.custodians}
          />
          <p class="hint">{t("identity.final")}</p>
        </FormDialog>
      )}
    </section>
  );
}
