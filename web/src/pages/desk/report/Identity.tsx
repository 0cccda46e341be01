import { useEffect, useState } from "preact/hooks";
import type { Attempt } from "../../../api/attempt";
import type { Schemas } from "../../../api/types";
import { requestIdentity } from "../../../client/identity";
import { Failure } from "../../../failure";
import { t } from "../../../i18n";
import { formatDate, formatNames } from "../../../i18n/format";
import { FormDialog } from "../../../ui/dialog";
import { TextField } from "../../../ui/fields";
import { type Draft, useDraft } from "../../shared/draft";
import { GivenTo, OpenedIdentity } from "../../shared/report/IdentityParts";
import type { ReportProps } from "../../shared/report/useReport";
import { HeldText } from "./HeldText";
import { SidePart } from "./SidePart";

export const IDENTITY_HEADING = "identity-heading";

export const describeDecision = ({ state, decided_by = "", decided_at = "" }: Schemas["IdentityRequest"]) =>
  t(state === "approved" ? "identity.approved" : "identity.denied", { name: decided_by, date: formatDate(decided_at) });

function AskDialog({
  report,
  reload,
  confirmReaders,
  draft,
  onClose,
}: ReportProps & { draft: Draft<string>; onClose(): void }) {
  async function ask(attempt: Attempt) {
    if (draft.value.trim() === "") throw new Failure("reason_needed");
    await draft.send((reason, id) => requestIdentity(report, id, reason, confirmReaders, attempt));
    await reload();
  }

  return (
    <FormDialog
      title={t("identity.ask")}
      action={t("identity.sendRequest")}
      onSubmit={ask}
      reload={reload}
      onClose={onClose}
    >
      <TextField
        label={t("identity.reason")}
        faults={["reason_needed"]}
        hint={t("identity.reasonHint", { names: formatNames(report.stored.identity.custodians) })}
        rows={4}
        value={draft.value}
        onChange={draft.set}
      />
    </FormDialog>
  );
}

function Locked(props: ReportProps) {
  const [asking, setAsking] = useState(false);
  const draft = useDraft("identity-reason", "");
  const { custodians, request } = props.report.stored.identity;
  const isPending = request?.state === "pending";
  // The request can have arrived although its reply did not.
  useEffect(() => {
    if (!isPending) return;
    draft.clear();
    setAsking(false);
  }, [isPending]);
  if (props.report.stored.legacy) return <p>{t("legacy.identityLocked")}</p>;
  if (custodians.length === 0) return <p class="caution">{t("identity.noCustodian")}</p>;
  if (isPending) return <p role="status">{t("identity.pending", { names: formatNames(custodians, "disjunction") })}</p>;
  return (
    <>
      <p>{request?.state === "denied" ? describeDecision(request) : t("identity.locked")}</p>
      <button type="button" onClick={() => setAsking(true)}>
        {t("identity.ask")}
      </button>
      {asking ? <AskDialog {...props} draft={draft} onClose={() => setAsking(false)} /> : <HeldText draft={draft} />}
    </>
  );
}

export function Identity(props: ReportProps) {
  const [shown, setShown] = useState(false);
  const { given_at, outer } = props.report.stored.identity;
  if (!given_at) return null;
  return (
    <SidePart id={IDENTITY_HEADING} title={t("identity.title")}>
      {!outer && <Locked {...props} />}
      {outer && shown && <OpenedIdentity {...props} />}
      {outer && (
        <button type="button" onClick={() => setShown(!shown)}>
          {t(shown ? "identity.hide" : "identity.show")}
        </button>
      )}
      <GivenTo {...props} />
    </SidePart>
  );
}
