import type { Schemas, User } from "../../../api/types";
import { t } from "../../../i18n";
import { ErrorNotice, Notice } from "../../../ui/feedback";
import { Checkboxes, Choice, NumberField, Select, TextField } from "../../../ui/fields";
import type { Loaded } from "../../../ui/hooks";
import { inLanguage, TextLanguage, useTextLanguage } from "../../shared/staff/TextLanguage";
import { accessWarning, stateOf } from "../directory";

type Details = Schemas["ChannelDetails"];

interface Props {
  details: Details;
  set(change: Partial<Details>): void;
  users: User[];
  questionnaires: Loaded<{ id: string; name: string }[]>;
}

export function ChannelFields({ details, set, users, questionnaires }: Props) {
  const texts = [details.name, details.description];
  const [textLanguage, setTextLanguage] = useTextLanguage(texts);
  const warning = accessWarning(details);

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
    <div class="columns channel-fields">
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
          onRewrite={(rewrite) => set({ name: rewrite(details.name), description: rewrite(details.description ?? {}) })}
        />
        <Select
          label={t("channels.questionnaire")}
          options={(questionnaires.value ?? []).map(({ id, name }) => ({ id, label: name }))}
          value={details.questionnaire_id ?? questionnaires.value?.[0]?.id ?? ""}
          onChange={(questionnaire_id) => set({ questionnaire_id })}
        />
        <ErrorNotice error={questionnaires.error} onRetry={questionnaires.reload} />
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
  );
}
