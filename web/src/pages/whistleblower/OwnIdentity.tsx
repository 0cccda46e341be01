import { useState } from "preact/hooks";
import { giveIdentity } from "../../client/identity";
import { t } from "../../i18n";
import { formatNames } from "../../i18n/format";
import { FormDialog } from "../../ui/dialog";
import { Card } from "../../ui/layout";
import { GivenTo, IdentityFields, OpenedIdentity } from "../shared/report/IdentityParts";
import type { ReportProps } from "../shared/report/useReport";

function GiveDialog({ report, reload, onClose }: ReportProps & { onClose(): void }) {
  const [typed, setTyped] = useState({ name: "", contact: "" });
  const { recipients, identity } = report.stored;
  // If the readers have changed, the error shows with the new ones.
  const give = () => giveIdentity(report, typed).finally(reload);
  return (
    <FormDialog title={t("identity.give")} action={t("identity.send")} onSubmit={give} onClose={onClose}>
      <IdentityFields value={typed} onChange={setTyped} recipients={recipients} custodians={identity.custodians} />
      <p class="hint">{t("identity.final")}</p>
    </FormDialog>
  );
}

export function OwnIdentity(props: ReportProps) {
  const [giving, setGiving] = useState(false);
  const { can_give, given_at, guarded, custodians, outer } = props.report.stored.identity;
  if (!given_at && !can_give) return null;
  return (
    <Card title={t("identity.own")}>
      {given_at ? (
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
      ) : (
        <p>{t("identity.notGiven")}</p>
      )}
      {can_give && (
        <div class="actions">
          <button type="button" onClick={() => setGiving(true)}>
            {t("identity.give")}
          </button>
        </div>
      )}
      {giving && can_give && <GiveDialog {...props} onClose={() => setGiving(false)} />}
    </Card>
  );
}
