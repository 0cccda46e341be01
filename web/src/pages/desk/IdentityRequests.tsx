import { useEffect, useState } from "preact/hooks";
import type { Attempt } from "../../api/attempt";
import { decide, loadRequests, type OpenedRequest, pendingRequestIDs } from "../../client/custody";
import { localized, t } from "../../i18n";
import { formatDate, formatTime } from "../../i18n/format";
import { FormDialog } from "../../ui/dialog";
import { Await, Badge, Contained, Empty } from "../../ui/feedback";
import { flash } from "../../ui/flash";
import { useLoad } from "../../ui/hooks";
import { Disclosure, Private } from "../../ui/layout";
import { usePolling } from "../../ui/polling";
import { DoubtNotice, ItemProblem } from "../shared/report/ItemParts";
import { PageHeading } from "../shared/staff/PageHeading";
import type { PageProps } from "../shared/staff/views";
import { reportNumber } from "./number";
import { showRequestCount } from "./RequestCount";

interface Decision {
  request: OpenedRequest;
  verdict: "approve" | "deny";
}

const isPending = ({ stored }: OpenedRequest) => stored.state === "pending";

function Origin({ request: { stored } }: { request: OpenedRequest }) {
  return (
    <p class="hint">
      {reportNumber({ number: stored.report_number })} · <bdi>{localized(stored.channel_name)}</bdi> ·{" "}
      {formatTime(stored.reason.created_at)}
    </p>
  );
}

function Reason({ request: { stored, reason, unverified } }: { request: OpenedRequest }) {
  return (
    <>
      {unverified && <DoubtNotice doubt="unverified_author" name={stored.requester.name} />}
      {reason.problem ? (
        <ItemProblem {...reason} />
      ) : (
        <blockquote class="request-reason">
          <Private block>{reason.body}</Private>
        </blockquote>
      )}
    </>
  );
}

function PendingRequest({ request, onDecide }: { request: OpenedRequest; onDecide(decision: Decision): void }) {
  const { name } = request.stored.requester;
  return (
    <>
      <div>
        <h3>{t("requests.asks", { name })}</h3>
        <Origin request={request} />
      </div>
      <Reason request={request} />
      {request.stored.requester_disabled && <p class="caution">{t("requests.disabled", { name })}</p>}
      <div class="actions">
        {(["approve", "deny"] as const).map((verdict) => (
          <button key={verdict} type="button" onClick={() => onDecide({ request, verdict })}>
            {t(`requests.${verdict}`)}
          </button>
        ))}
      </div>
    </>
  );
}

function DecidedRequest({ request }: { request: OpenedRequest }) {
  const { requester, state, decided_by = "", decided_at = "" } = request.stored;
  const approved = state === "approved";
  return (
    <>
      <div class="heading">
        <div>
          <h3>
            <bdi>{requester.name}</bdi>
          </h3>
          <Origin request={request} />
        </div>
        <Badge tone={approved ? "success" : "info"}>
          {t(approved ? "requests.approved" : "requests.denied", { name: decided_by, date: formatDate(decided_at) })}
        </Badge>
      </div>
      <Disclosure summary={t("requests.reason")}>
        <Reason request={request} />
      </Disclosure>
    </>
  );
}

function Lists({ requests, onDecide }: { requests: OpenedRequest[]; onDecide(decision: Decision): void }) {
  // Whoever has waited longest comes first, and a new request does not move the others.
  const pending = requests.filter(isPending).reverse();
  const decided = requests.filter((request) => !isPending(request));
  if (requests.length === 0) return <Empty title={t("requests.none")}>{t("requests.noneHint")}</Empty>;
  return (
    <>
      <section class="stack tight">
        <h2>{t("requests.waiting")}</h2>
        {pending.length === 0 && <p class="hint">{t("requests.noneWaiting")}</p>}
        <ul class="requests">
          {pending.map((request) => (
            <li key={request.stored.id} class="pending">
              <Contained>
                <PendingRequest request={request} onDecide={onDecide} />
              </Contained>
            </li>
          ))}
        </ul>
      </section>
      {decided.length > 0 && (
        <section class="stack tight">
          <h2>{t("requests.decided")}</h2>
          <ul class="requests">
            {decided.map((request) => (
              <li key={request.stored.id}>
                <Contained>
                  <DecidedRequest request={request} />
                </Contained>
              </li>
            ))}
          </ul>
        </section>
      )}
    </>
  );
}

export function IdentityRequests({ session }: PageProps) {
  const loaded = useLoad(() => loadRequests(session));
  // The dialog belongs to the page, so that it can still say what happened if its request has left the list.
  const [decision, setDecision] = useState<Decision>();
  const shownIDs = loaded.value?.filter(isPending).map(({ stored }) => stored.id);
  useEffect(() => shownIDs && showRequestCount(shownIDs.length), [loaded.value]);
  usePolling(async () => {
    if (String(await pendingRequestIDs(session)) !== String(shownIDs)) await loaded.reload();
  });

  async function apply({ request, verdict }: Decision, attempt: Attempt) {
    await decide(session, request, verdict === "approve", attempt);
    flash(t(`requests.${verdict}Done`, { name: request.stored.requester.name }));
    await loaded.reload();
  }

  return (
    <>
      <PageHeading title={t("requests.title")} lead={t("requests.lead")} />
      <Await loaded={loaded} label={t("common.decrypting")}>
        {(requests) => <Lists requests={requests} onDecide={setDecision} />}
      </Await>
      {decision && (
        <FormDialog
          title={t(`requests.${decision.verdict}Title`, { name: decision.request.stored.requester.name })}
          action={t(`requests.${decision.verdict}Action`)}
          disabled={!shownIDs?.includes(decision.request.stored.id)}
          onSubmit={(attempt) => apply(decision, attempt)}
          reload={loaded.reload}
          onClose={() => setDecision(undefined)}
        >
          <Origin request={decision.request} />
          <p>{t(`requests.${decision.verdict}Hint`)}</p>
        </FormDialog>
      )}
    </>
  );
}
