import { useState } from "preact/hooks";
import type { Session } from "../api/session";
import type { AdminChannel, Schemas, User } from "../api/types";
import { t } from "../i18n";
import { FormDialog } from "../ui/dialog";
import { Checkboxes, Choice, TextField } from "../ui/fields";
import { inLanguage, stateOf } from "./directory";

type Details = Schemas["ChannelDetails"];

interface Props {
  session: Session;
  channel: AdminChannel | undefined;
  users: User[];
  onClose(): void;
  onChanged(): Promise<void>;
}

function detailsOf(channel: AdminChannel | undefined): Details {
  if (!channel) return { name: {}, choose_recipients: true, access_days: 15, recipient_ids: [] };
  const { id: _id, closed_because: _reason, ...details } = channel;
  return details;
}

export function ChannelDialog({ session, channel, users, onClose, onChanged }: Props) {
  const [details, setDetails] = useState(detailsOf(channel));
  const set = (change: Partial<Details>) => setDetails({ ...details, ...change });
  const recipients = users.filter(({ role }) => role === "recipient");

  async function save() {
    if (channel) await session.request("PUT /admin/channels/{id}", { id: channel.id, body: details });
    else await session.request("POST /admin/channels", { body: details });
    await onChanged();
  }

  return (
    <FormDialog
      title={t(channel ? "channels.edit" : "channels.add")}
      action={t("common.save")}
      onSubmit={save}
      onClose={onClose}
    >
      <TextField label={t("channels.name")} {...inLanguage(details.name, (name) => set({ name }))} />
      <TextField
        label={t("channels.description")}
        optional
        rows={2}
        {...inLanguage(details.description, (description) => set({ description }))}
      />
      <Checkboxes
        label={t("report.recipients")}
        hint={t(recipients.length > 0 ? "channels.recipientsHint" : "channels.noRecipientsYet")}
        options={recipients.map((user) => ({
          id: user.id,
          label: user.name,
          hint: stateOf(user) === "active" ? undefined : t(`users.state.${stateOf(user)}`),
        }))}
        value={details.recipient_ids}
        onChange={(recipient_ids) => set({ recipient_ids })}
      />
      <Choice
        label={t("channels.choose")}
        hint={t("channels.chooseHint")}
        checked={details.choose_recipients ?? false}
        onChange={(choose_recipients) => set({ choose_recipients })}
      />
      <TextField
        label={t("channels.accessDays")}
        hint={t("channels.accessDaysHint")}
        value={String(details.access_days || "")}
        onChange={(days) => set({ access_days: Number(days) })}
        input={{ type: "number", required: true, min: 1, max: 3650 }}
      />
      <Choice
        label={t("channels.disable")}
        hint={t("channels.disableHint")}
        checked={details.disabled ?? false}
        onChange={(disabled) => set({ disabled })}
      />
    </FormDialog>
  );
}
