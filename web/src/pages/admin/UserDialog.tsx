import { useState } from "preact/hooks";
import type { AdminChannel, User } from "../../api/types";
import type { Session } from "../../client/session";
import { localized, t } from "../../i18n";
import { plain } from "../../typed";
import { FormDialog } from "../../ui/dialog";
import { Checkboxes, Choice, Radios, TextField } from "../../ui/fields";

export interface UserDialogProps {
  session: Session;
  onClose(): void;
  /** Gets the username if the account now waits to be claimed. */
  onChanged(unclaimedUsername?: string): Promise<void>;
}

const ROLES = ["recipient", "custodian", "admin"] as const;

export function UserDialog({
  session,
  user,
  channels,
  onClose,
  onChanged,
}: UserDialogProps & { user: User | undefined; channels: AdminChannel[] }) {
  const joined = user
    ? channels.filter(({ recipient_ids, custodian_ids = [] }) => [...recipient_ids, ...custodian_ids].includes(user.id))
    : channels.slice(0, 1);
  const [details, setDetails] = useState({
    name: user?.name ?? "",
    username: user?.username ?? "",
    mail: user?.mail ?? "",
    role: user?.role ?? "recipient",
    disabled: user?.disabled ?? false,
    channel_ids: joined.map(({ id }) => id),
  });
  const set = (change: Partial<typeof details>) => setDetails({ ...details, ...change });
  const isMe = user?.id === session.userID;

  async function save() {
    const channel_ids = details.role === "admin" ? undefined : details.channel_ids;
    // An imported address stays as it is until somebody changes it.
    const mail = details.mail === user?.mail ? details.mail : plain(details.mail);
    const body = { ...details, mail, channel_ids };
    if (user) await session.request("PUT /admin/users/{id}", { id: user.id, body });
    else await session.request("POST /admin/users", { body });
    await onChanged(user ? undefined : details.username);
  }

  return (
    <FormDialog
      title={t(user ? "users.edit" : "users.add")}
      action={t("common.save")}
      onSubmit={save}
      onClose={onClose}
    >
      <TextField
        label={t("users.name")}
        hint={t("users.nameHint")}
        value={details.name}
        onChange={(name) => set({ name })}
        input={{ required: true, maxLength: 200 }}
      />
      <TextField
        label={t("signIn.username")}
        faults={["username_taken"]}
        value={details.username}
        onChange={(username) => set({ username })}
        input={{ required: true, maxLength: 254 }}
      />
      <TextField
        label={t("mail.address")}
        faults={["bad_mail_address"]}
        hint={t("mail.addressHint")}
        optional
        value={details.mail}
        onChange={(mail) => set({ mail })}
        input={{ inputMode: "email", maxLength: 254 }}
      />
      {!isMe && (
        <Radios
          label={t("users.role")}
          options={ROLES.map((id) => ({ id, label: t(`role.${id}`), hint: t(`role.${id}Hint`) }))}
          value={details.role}
          onChange={(role) => set({ role: role as User["role"] })}
        />
      )}
      {details.role !== "admin" && (
        <Checkboxes
          label={t("nav.channels")}
          options={channels.map(({ id, name }) => ({ id, label: localized(name) }))}
          value={details.channel_ids}
          onChange={(channel_ids) => set({ channel_ids })}
        />
      )}
      {user && !isMe && (
        <Choice
          label={t("users.disable")}
          hint={t("users.disableHint")}
          checked={details.disabled}
          onChange={(disabled) => set({ disabled })}
        />
      )}
    </FormDialog>
  );
}
