import type { AdminChannel, Schemas, User } from "../../../api/types";
import { localized, t } from "../../../i18n";
import { Checkboxes, Choice, Radios, TextField } from "../../../ui/fields";

type Details = Schemas["UserDetails"];

const ROLES = ["recipient", "custodian", "admin"] as const;

interface Props {
  details: Details;
  set(change: Partial<Details>): void;
  channels: AdminChannel[];
  /** Nobody can disable an account that is new, or their own, nor change their own role. */
  whose: "new" | "own" | "other";
}

export function UserFields({ details, set, channels, whose }: Props) {
  return (
    <>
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
        value={details.mail ?? ""}
        onChange={(mail) => set({ mail })}
        input={{ inputMode: "email", maxLength: 254 }}
      />
      {whose !== "own" && (
        <Radios
          label={t("users.role")}
          options={ROLES.map((id) => ({ id, label: t(`role.${id}`), hint: t(`role.${id}Hint`) }))}
          value={details.role}
          onChange={(role) => set({ role: role as User["role"] })}
        />
      )}
      {details.role !== "admin" && channels.length > 0 && (
        <Checkboxes
          label={t("nav.channels")}
          options={channels.map(({ id, name }) => ({ id, label: localized(name) }))}
          value={details.channel_ids ?? []}
          onChange={(channel_ids) => set({ channel_ids })}
        />
      )}
      {whose === "other" && (
        <Choice
          label={t("users.disable")}
          hint={t("users.disableHint")}
          checked={details.disabled ?? false}
          onChange={(disabled) => set({ disabled })}
        />
      )}
    </>
  );
}
