import { useState } from "preact/hooks";
import type { Schemas } from "../../api/types";
import type { Session } from "../../client/session";
import { keysOf } from "../../client/write";
import type { Opened } from "../../crypto/format";
import { open } from "../../crypto/vault";
import { Failure } from "../../failure";
import { localized, t } from "../../i18n";
import { formatDate, formatTime } from "../../i18n/format";
import { FormDialog } from "../../ui/dialog";
import { Await, Badge, Empty } from "../../ui/feedback";
import { useLoad } from "../../ui/hooks";
import { Card, Private, Title } from "../../ui/layout";
import { ItemProblem } from "../shared/report/ItemParts";
import type { PageProps } from "../shared/staff/views";
import { reportNumber } from "./InboxRow";

type Request = Schemas["CustodianRequest"] & { opened: Opened<string> };

async function loadRequests(session: Session): Promise<Request[]> {
  const { requests } = await session.request("GET /identity-requests", {});
  return Promise.all(
    requests.map(async (request) => {
      const place = { kind: "identity_request", report_id: request.report_id, id: request.id } as const;
      return {
        ...request,
        opened: await open(session.vault, request.reason?.enc_body ?? "", place, String(request.requester?.public_key)),
      };
    }),
  );
}

/** Wraps the outer key for the key that signed the reason. What it opens here is still locked with the inner key. */
async function release(
  session: Session,
  { outer, report_id, wb_public_key, requester, opened }: Request,
): Promise<string> {
  const place = { kind: "identity", report_id, id: String(outer?.id) } as const;
  const identity = await open(session.vault, outer?.enc_body ?? "", place, String(wb_public_key));
  if (identity.problem || opened.problem) throw new Failure("cannot_release");
  const [key] = await keysOf(session, [requester]);
  return session.vault.call("keyPacket", identity.sessionKey, String(key));
}

function RequestCard({ session, request, reload }: { session: Session; request: Request; reload(): Promise<void> }) {
  const [verdict, setVerdict] = useState<"approve" | "deny">();
  const { id, report_id, requester, opened, state } = request;

  async function decide() {
    const body =
      verdict === "approve" ? { approve: true, key_packet: await release(session, request) } : { approve: false };
    await session
      .request("PUT /reports/{id}/identity-requests/{request}", { id: report_id, request: id, body })
      .finally(reload);
  }

  return (
    <>
      <div>
        <h2>{t("requests.asks", { name: requester.name })}</h2>
        <p class="hint">
          {[
            reportNumber({ number: request.report_number }),
            localized(request.channel_name),
            formatTime(request.reason.created_at),
          ].join(" · ")}
        </p>
      </div>
      {opened.problem ? <ItemProblem {...opened} /> : <Private block>{opened.body}</Private>}
      <div class="actions">
        {state === "pending" ? (
          (["approve", "deny"] as const).map((choice) => (
            <button key={choice} type="button" onClick={() => setVerdict(choice)}>
              {t(`requests.${choice}`)}
            </button>
          ))
        ) : (
          <Badge tone={state === "approved" ? "success" : "warning"}>
            {t(`requests.${state}`, { name: request.decided_by ?? "", date: formatDate(request.decided_at ?? "") })}
          </Badge>
        )}
      </div>
      {verdict && (
        <FormDialog
          title={t(`requests.${verdict}Title`, { name: requester.name })}
          action={t(`requests.${verdict}Action`)}
          onSubmit={decide}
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
              <Card key={request.id}>
                <RequestCard session={session} request={request} reload={loaded.reload} />
              </Card>
            ))}
          </>
        )}
      </Await>
    </>
  );
}
