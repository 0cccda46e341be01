import { useState } from "preact/hooks";
import type { User } from "../api/types";
import { Failure } from "../failure";
import { t } from "../i18n";
import { FormDialog } from "../ui/dialog";
import { Await, Notice } from "../ui/feedback";
import { Choice } from "../ui/fields";
import { useLoad } from "../ui/hooks";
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
  const countReports = () => session.request("GET /admin/users/{id}/impact", { id });
  const impact = useLoad(countReports);
  const [acceptedLoss, setAcceptedLoss] = useState(0);

  async function remove() {
    // Counted again, since a report may have arrived while the dialog was open.
    if ((await countReports()).last_recipient_reports > acceptedLoss) {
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
      <Await loaded={impact}>
        {({ reports, last_recipient_reports: lost }) =>
          lost === 0 ? (
            <Notice>{reports === 0 ? t("users.noReports") : t("users.sharedReports", { count: reports })}</Notice>
          ) : (
            <>
              <Notice tone="warning">{t("users.lastRecipient", { count: lost })}</Notice>
              <Choice
                label={t("users.acceptLoss", { count: lost })}
                checked={acceptedLoss === lost}
                onChange={(checked) => setAcceptedLoss(checked ? lost : 0)}
              />
            </>
          )
        }
      </Await>
    </FormDialog>
  );
}
