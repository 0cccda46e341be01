import { useState } from "preact/hooks";
import { decide, loadRequests, type OpenedRequest } from "../../client/custody";
import type { Session } from "../../client/session";
import { localized, t } from "../../i18n";
import { formatDate, formatTime } from "../../i18n/format";
import { FormDialog } from "../../ui/dialog";
import { Await, Badge, Empty } from "../../ui/feedback";
import { useLoad } from "../../ui/hooks";
import { Card, Private, Title } from "../../ui/layout";
import { DoubtNotice, ItemProblem } from "../shared/report/ItemParts";
import type { PageProps } from "../shared/staff/views";
import { reportNumber } from "./InboxRow";

function RequestCard({
  session,
  request,
  reload,
}: {
  session: Session;
  request: OpenedRequest;
  reload(): Promise<void>;
}) {
  const [verdict, setVerdict] = useState<"approve" | "deny">();
  const { stored, reason, unverified } = request;
  const { requester, state } = stored;
  return (
    <>
      <div>
        <h2>{t("requests.asks", { name: requester.name })}</h2>
        <p class="hint">
          {[
            reportNumber({ number: stored.report_number }),
            localized(stored.channel_name),
            formatTime(stored.reason.created_at),
          ].join(" · ")}
        </p>
      </div>
      {unverified && <DoubtNotice doubt="unverified_author" name={requester.name} />}
      {reason.problem ? <ItemProblem {...reason} /> : <Private block>{reason.body}</Private>}
      <div class="actions">
        {state === "pending" ? (
          (["approve", "deny"] as const).map((choice) => (
            <button key={choice} type="button" onClick={() => setVerdict(choice)}>
              {t(`requests.${choice}`)}
            </button>
          ))
        ) : (
          <Badge tone={state === "approved" ? "success" : "warning"}>
            {t(`requests.${state}`, { name: stored.decided_by ?? "", date: formatDate(stored.decided_at ?? "") })}
          </Badge>
        )}
      </div>
      {verdict && (
        <FormDialog
          title={t(`requests.${verdict}Title`, { name: requester.name })}
          action={t(`requests.${verdict}Action`)}
          onSubmit={() => decide(session, request, verdict === "approve").finally(reload)}
          onClose={() => setVerdict(undefined)}
        >
          <p>{t(`requests.${verdict}Hint`)}</p>
        </FormDialog>
      )}
    </>
  );
}

export function IdentityRequests({ session }: PageProps) {
  const loaded = useLoad(() => loadRequests(session));
  return (
    <>
      <div class="heading">
        <Title>{t("requests.title")}</Title>
        <button type="button" onClick={loaded.reload}>
          {t("common.refresh")}
        </button>
      </div>
      <p class="lead">{t("requests.lead")}</p>
      <Await loaded={loaded} label={t("common.decrypting")}>
        {(requests) => (
          <>
            {requests.length === 0 && <Empty title={t("requests.none")} />}
            {requests.map((request) => (
              <Card key={request.stored.id}>
                <RequestCard session={session} request={request} reload={loaded.reload} />
              </Card>
            ))}
          </>
        )}
      </Await>
    </>
  );
}
