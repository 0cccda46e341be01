import { useState } from "preact/hooks";
import type { Reader } from "../../api/types";
import { revoke } from "../../client/sharing";
import { t } from "../../i18n";
import { formatNames } from "../../i18n/format";
import { FormDialog } from "../../ui/dialog";
import { Notice } from "../../ui/feedback";
import { Card, Facts } from "../../ui/layout";
import type { ReportProps } from "../shared/report/useReport";
import { hasOneReader } from "./deadlines";
import { ShareDialog } from "./ShareDialog";

export function ReadersCard({
  session,
  report: { stored, addedRecipients },
  reload,
  onGone,
}: ReportProps & { onGone(): void }) {
  const [sharing, setSharing] = useState<"grant" | "handOver">();
  const [revoking, setRevoking] = useState<Reader>();
  const leaving = revoking?.id === session.userID;
  return (
    <Card title={t("report.recipients")}>
      <ul>
        {stored.recipients.map((recipient) => (
          <li key={recipient.id} class="heading">
            <bdi class="grow">{recipient.name}</bdi>
            {!hasOneReader(stored) && (
              <button
                type="button"
                class="quiet"
                aria-label={recipient.id === session.userID ? undefined : `${t("share.revoke")}: ${recipient.name}`}
                onClick={() => setRevoking(recipient)}
              >
                {t(recipient.id === session.userID ? "share.leave" : "share.revoke")}
              </button>
            )}
          </li>
        ))}
      </ul>
      {addedRecipients.length > 0 && <Facts facts={[[t("readers.addedLater"), formatNames(addedRecipients)]]} />}
      {hasOneReader(stored) && <Notice tone="warning">{t("share.onlyYou")}</Notice>}
      <div class="actions">
        {(["grant", "handOver"] as const).map((mode) => (
          <button key={mode} type="button" onClick={() => setSharing(mode)}>
            {t(`share.${mode}`)}
          </button>
        ))}
      </div>
      {sharing && (
        <ShareDialog
          session={session}
          mode={sharing}
          reports={[stored]}
          onChanged={(all) => (all && sharing === "handOver" ? onGone() : reload())}
          onClose={() => setSharing(undefined)}
        />
      )}
      {revoking && (
        <FormDialog
          title={t("share.revokeOne", { name: revoking.name })}
          action={t("share.revoke")}
          danger
          onSubmit={() => revoke(session, stored.id, revoking.id).then(leaving ? onGone : reload)}
          onClose={() => setRevoking(undefined)}
        >
          <p>{t(leaving ? "share.leaveHint" : "share.revokeHint")}</p>
        </FormDialog>
      )}
    </Card>
  );
}
