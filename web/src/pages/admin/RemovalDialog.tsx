import { useState } from "preact/hooks";
import type { Schemas, User } from "../../api/types";
import { Failure } from "../../failure";
import { t } from "../../i18n";
import { FormDialog } from "../../ui/dialog";
import { Await, Notice } from "../../ui/feedback";
import { Choice } from "../../ui/fields";
import { useLoad } from "../../ui/hooks";
import type { UserDialogProps } from "./UserDialog";

/** Resets or deletes a user, after saying what that destroys. */
export function RemovalDialog({
  session,
  user,
  action,
  onClose,
  onChanged,
}: UserDialogProps & { user: User; action: "reset" | "delete" }) {
  const { id } = user;
  // A reset leaves the unencrypted, imported reports with the account.
  const lossOf = (impact: Schemas["Impact"]) =>
    impact.last_recipient_reports +
    impact.last_custodian_identities +
    (action === "delete" ? impact.last_recipient_legacy_reports : 0);
  const countReports = () => session.request("GET /admin/users/{id}/impact", { id });
  const impact = useLoad(countReports);
  const [acceptedLoss, setAcceptedLoss] = useState(0);

  async function remove() {
    // Counted again, since a report may have arrived while the dialog was open.
    if (lossOf(await countReports()) > acceptedLoss) {
      await impact.reload();
      throw new Failure("confirm_loss");
    }
    await session.request(action === "reset" ? "POST /admin/users/{id}/reset" : "DELETE /admin/users/{id}", { id });
    await onChanged(action === "reset" ? user.username : undefined);
  }

  return (
    <FormDialog
      title={t(`users.${action}Title`, { name: user.name })}
      action={t(`users.${action}Action`)}
      danger
      onSubmit={remove}
      onClose={onClose}
    >
      <p>{t(`users.${action}Warning`)}</p>
      {action === "reset" && Boolean(impact.value?.legacy_reports) && (
        <Notice tone="warning">{t("legacy.keptByReset")}</Notice>
      )}
      <Await loaded={impact}>
        {(counted) => {
          const count = lossOf(counted);
          const what = user.role === "custodian" ? "identities" : "reports";
          if (count === 0)
            return (
              <Notice>
                {counted[what] === 0 ? t("users.nothingLost") : t(`users.shared.${what}`, { count: counted[what] })}
              </Notice>
            );
          return (
            <>
              <Notice tone="warning">{t(`users.lost.${what}`, { count })}</Notice>
              <Choice
                label={t(`users.acceptLoss.${what}`, { count })}
                faults={["confirm_loss"]}
                checked={acceptedLoss === count}
                onChange={(checked) => setAcceptedLoss(checked ? count : 0)}
              />
            </>
          );
        }}
      </Await>
    </FormDialog>
  );
}
