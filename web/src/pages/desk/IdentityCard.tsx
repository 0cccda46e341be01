import { useState } from "preact/hooks";
import { requestIdentity } from "../../client/identity";
import { newID } from "../../crypto/format";
import { Failure } from "../../failure";
import { t } from "../../i18n";
import { formatDate, formatNames } from "../../i18n/format";
import { FormDialog } from "../../ui/dialog";
import { Notice } from "../../ui/feedback";
import { TextField } from "../../ui/fields";
import { Card } from "../../ui/layout";
import { GivenTo, OpenedIdentity } from "../shared/report/IdentityParts";
import type { ReportProps } from "../shared/report/useReport";

function AskDialog({ report, reload, confirmReaders, onClose }: ReportProps & { onClose(): void }) {
  const [reason, setReason] = useState("");
  const [id] = useState(newID);

  async function ask() {
    if (reason.trim() === "") throw new Failure("reason_needed");
    await requestIdentity(report, id, reason, confirmReaders);
    await reload();
  }

  return (
    <FormDialog title={t("identity.ask")} action={t("identity.sendRequest")} onSubmit={ask} onClose={onClose}>
      <TextField
        label={t("identity.reason")}
        faults={["reason_needed"]}
        hint={t("identity.reasonHint", { names: formatNames(report.stored.identity.custodians) })}
        rows={4}
        value={reason}
        onChange={setReason}
      />
    </FormDialog>
  );
}

function Locked(props: ReportProps) {
  const [asking, setAsking] = useState(false);
  const { custodians, request } = props.report.stored.identity;
  if (props.report.stored.legacy) return <p>{t("legacy.identityLocked")}</p>;
  if (custodians.length === 0) return <Notice tone="warning">{t("identity.noCustodian")}</Notice>;
  if (request?.state === "pending")
    return <Notice>{t("identity.pending", { names: formatNames(custodians, "disjunction") })}</Notice>;
  return (
    <>
      {request?.state === "denied" ? (
        <Notice tone="warning">
          {t("identity.denied", { name: request.decided_by ?? "", date: formatDate(request.decided_at ?? "") })}
        </Notice>
      ) : (
        <p>{t("identity.locked")}</p>
      )}
      <button type="button" onClick={() => setAsking(true)}>
        {t("identity.ask")}
      </button>
      {asking && <AskDialog {...props} onClose={() => setAsking(false)} />}
    </>
  );
}

export function IdentityCard(props: ReportProps) {
  const [shown, setShown] = useState(false);
  const { given_at, outer } = props.report.stored.identity;
  if (!given_at) return null;
  return (
    <Card title={t("identity.title")}>
      {!outer && <Locked {...props} />}
      {outer && shown && <OpenedIdentity {...props} />}
      {outer && (
        <button type="button" onClick={() => setShown(!shown)}>
          {t(shown ? "identity.hide" : "identity.show")}
        </button>
      )}
      <GivenTo {...props} />
    </Card>
  );
}
