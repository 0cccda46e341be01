import { useState } from "preact/hooks";
import type { Reader } from "../../../api/types";
import { revoke } from "../../../client/sharing";
import { t } from "../../../i18n";
import { formatNames } from "../../../i18n/format";
import { FormDialog } from "../../../ui/dialog";
import { Badge } from "../../../ui/feedback";
import { Facts } from "../../../ui/layout";
import { hasOneReader } from "../deadlines";
import type { ActionProps } from "./Actions";
import { SidePart } from "./SidePart";

export function Readers({ session, report: { stored, addedRecipients }, reload, onAction }: ActionProps) {
  const [revoking, setRevoking] = useState<Reader>();
  return (
    <SidePart title={t("report.recipients")}>
      <ul class="report-readers">
        {stored.recipients.map((recipient) => (
          <li key={recipient.id}>
            <span>
              <bdi>{recipient.name}</bdi>{" "}
              {stored.disabled_recipient_ids?.includes(recipient.id) && <Badge>{t("share.disabled")}</Badge>}
            </span>
            {recipient.id === session.userID ? (
              <span class="hint">{t("common.you")}</span>
            ) : (
              !stored.legacy && (
                <button
                  type="button"
                  class="link"
                  aria-label={`${t("share.revoke")}: ${recipient.name}`}
                  onClick={() => setRevoking(recipient)}
                >
                  {t("share.revoke")}
                </button>
              )
            )}
          </li>
        ))}
      </ul>
      {addedRecipients.length > 0 && <Facts facts={[[t("readers.addedLater"), formatNames(addedRecipients)]]} />}
      {!stored.legacy && hasOneReader(stored) && <p class="caution">{t("share.onlyYou")}</p>}
      {!stored.legacy && (
        <button type="button" onClick={() => onAction("grant")}>
          {t("share.grant")}
        </button>
      )}
      {revoking && (
        <FormDialog
          title={t("share.revokeOne", { name: revoking.name })}
          action={t("share.revoke")}
          danger
          onSubmit={(attempt) => revoke(session, stored.id, revoking.id, attempt).then(reload)}
          reload={reload}
          onClose={() => setRevoking(undefined)}
        >
          <p>{t("share.revokeHint")}</p>
        </FormDialog>
      )}
    </SidePart>
  );
}
