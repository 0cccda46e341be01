import { useState } from "preact/hooks";
import type { AdminChannel, Schemas, User } from "../../api/types";
import type { Session } from "../../client/session";
import { t } from "../../i18n";
import { FormDialog } from "../../ui/dialog";
import { ErrorNotice, Notice } from "../../ui/feedback";
import { Checkboxes, Choice, NumberField, Select, TextField } from "../../ui/fields";
import { useLoad } from "../../ui/hooks";
import { inLanguage, TextLanguage, useTextLanguage } from "../shared/staff/TextLanguage";
import { accessWarning, stateOf } from "./directory";

type Details = Schemas["ChannelDetails"];

interface Props {
  session: Session;
  channel: AdminChannel | undefined;
  users: User[];
  onClose(): void;
  onChanged(): Promise<void>;
}

const NEW_CHANNEL: Details = {
  name: {},
  recipient_ids: [],
  choose_recipients: true,
  ask_identity: true,
  access_days: 15,
  acknowledge_days: 7,
  feedback_months: 3,
  retention_days: 365,
};

function detailsOf({ id: _id, closed_because: _reason, ...details }: AdminChannel): Details {
  return details;
}

export function ChannelDialog({ session, channel, users, onClose, onChanged }: Props) {
  const [details, setDetails] = useState(channel ? detailsOf(channel) : NEW_CHANNEL);
  const loaded = useLoad(() => session.request("GET /admin/questionnaires", {}));
  const questionnaires = (loaded.value?.questionnaires ?? []).map(({ id, name }) => ({ id, label: name }));
  const set = (change: Partial<Details>) => setDetails({ ...details, ...change });
  const texts = [details.name, details.description];
  const [textLanguage, setTextLanguage] = useTextLanguage(texts);
  const warning = accessWarning(details);

  async function save() {
    if (channel) await session.request("PUT /admin/channels/{id}", { id: channel.id, body: details });
    else await session.request("POST /admin/channels", { body: details });
    await onChanged();
  }

  const tick = (name: "choose_recipients" | "ask_identity" | "strict_retention" | "disabled") => (
    <Choice
      label={t(`channels.${name}`)}
      hint={t(`channels.${name}Hint`)}
      checked={details[name] ?? false}
      onChange={(checked) => set({ [name]: checked })}
    />
  );
  const number = (name: "access_days" | "retention_days" | "acknowledge_days" | "feedback_months", max: number) => (
    <NumberField
      label={t(`channels.${name}`)}
      hint={t(`channels.${name}Hint`)}
      optional={name === "retention_days"}
      max={max}
      value={details[name]}
      onChange={(value) => set({ [name]: value })}
    />
  );
  const members = (role: "recipient" | "custodian") => {
    const options = users
      .filter((user) => user.role === role)
      .map((user) => ({
        id: user.id,
        label: user.name,
        hint: stateOf(user) === "active" ? undefined : t(`users.state.${stateOf(user)}`),
      }));
    return (
      <Checkboxes
        label={t(`channels.${role}s`)}
        hint={t(options.length > 0 ? `channels.${role}sHint` : `channels.${role}sNone`)}
        options={options}
        value={details[`${role}_ids`] ?? []}
        onChange={(ids) => set({ [`${role}_ids`]: ids })}
      />
    );
  };

  return (
    <FormDialog
      title={t(channel ? "channels.edit" : "channels.add")}
      action={t("common.save")}
      wide
      onSubmit={save}
      onClose={onClose}
    >
      <div class="columns">
        <div class="stack">
          <TextField label={t("channels.name")} {...inLanguage(details.name, (name) => set({ name }), textLanguage)} />
          <TextField
            label={t("channels.description")}
            optional
            rows={2}
            {...inLanguage(details.description, (description) => set({ description }), textLanguage)}
          />
          <TextLanguage
            texts={texts}
            value={textLanguage}
            onChange={setTextLanguage}
            onRewrite={(rewrite) =>
              set({ name: rewrite(details.name), description: rewrite(details.description ?? {}) })
            }
          />
          <Select
            label={t("channels.questionnaire")}
            options={questionnaires}
            value={details.questionnaire_id ?? questionnaires[0]?.id ?? ""}
            onChange={(questionnaire_id) => set({ questionnaire_id })}
          />
          <ErrorNotice error={loaded.error} />
          {members("recipient")}
          {tick("choose_recipients")}
          {tick("ask_identity")}
          {members("custodian")}
        </div>
        <div class="stack">
          {number("acknowledge_days", 365)}
          {number("feedback_months", 60)}
          {number("access_days", 3650)}
          {warning && <Notice tone="warning">{warning}</Notice>}
          {number("retention_days", 36_500)}
          {tick("strict_retention")}
          {tick("disabled")}
        </div>
      </div>
    </FormDialog>
  );
}
