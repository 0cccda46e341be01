import type { Attempt } from "../../../api/attempt";
import type { User } from "../../../api/types";
import type { Session } from "../../../client/session";
import { hasCode } from "../../../failure";
import { t } from "../../../i18n";
import { FormDialog } from "../../../ui/dialog";
import { flash } from "../../../ui/flash";
import { RemovalDialog } from "../RemovalDialog";

interface Props {
  session: Session;
  user: User;
  onClose(): void;
  onChanged(unclaimedUsername?: string): Promise<void>;
}

export function RemoveUser({ session, user, action, onClose, onChanged }: Props & { action: "reset" | "delete" }) {
  const { id, name, username } = user;
  const route = action === "reset" ? "POST /admin/users/{id}/reset" : "DELETE /admin/users/{id}";

  function removed(): Promise<void> {
    if (action === "reset") return onChanged(username);
    flash(t("people.deleted", { name }));
    return onChanged();
  }

  return (
    <RemovalDialog
      title={t(`users.${action}Title`, { name })}
      action={t(`users.${action}Action`)}
      warning={t(`users.${action}Warning`)}
      foresee={(options) => session.request("POST /admin/users/{id}/consequences", { id, body: { action } }, options)}
      remove={(query, attempt) => session.request(route, { id, query }, attempt)}
      isGone={(error) => action === "delete" && hasCode(error, "not_found")}
      onRemoved={removed}
      reload={onChanged}
      onClose={onClose}
    />
  );
}

export function RemoveSecondFactor({ session, user: { id, name }, onClose, onChanged }: Props) {
  async function remove(attempt: Attempt) {
    await session.request("DELETE /admin/users/{id}/totp", { id }, attempt);
    await onChanged();
  }

  return (
    <FormDialog
      title={t("totp.remove")}
      action={t("totp.remove")}
      danger
      onSubmit={remove}
      reload={onChanged}
      onClose={onClose}
    >
      <p>{t("totp.removeForUser", { name })}</p>
    </FormDialog>
  );
}
