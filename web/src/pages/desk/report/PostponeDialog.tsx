import { useState } from "preact/hooks";
import type { Attempt } from "../../../api/attempt";
import { serverTime } from "../../../api/site";
import { t } from "../../../i18n";
import { formatDate } from "../../../i18n/format";
import { FormDialog } from "../../../ui/dialog";
import { Notice } from "../../../ui/feedback";
import { TextField } from "../../../ui/fields";
import type { ReportProps } from "../../shared/report/useReport";
import { dayAfter, endOfDay } from "../days";

const SUGGESTED_DAYS = 90;
const MAX_DAYS = 36_000;

interface Props extends ReportProps {
  what: "access" | "expiry";
  onClose(): void;
}

/** Moves the end of the whistleblower's access, or the report's deletion, to a later day. */
export function PostponeDialog({ session, report: { stored }, reload, what, onClose }: Props) {
  const { id, expires_at = "", wb_access_ends_at } = stored;
  const from = Math.max(Date.parse(what === "access" ? wb_access_ends_at : expires_at), serverTime());
  const [day, setDay] = useState(dayAfter(from, SUGGESTED_DAYS));
  const until = endOfDay(day);
  const movesDeletion = what === "access" && Date.parse(until) > Date.parse(expires_at);

  async function postpone(attempt: Attempt) {
    await (what === "access"
      ? session.request(
          "PUT /reports/{id}/access-end",
          { id, body: { until, postpone_deletion: movesDeletion } },
          attempt,
        )
      : session.request("PUT /reports/{id}/expiry", { id, body: { until } }, attempt));
    await reload();
  }

  return (
    <FormDialog
      title={t(`postpone.${what}`)}
      action={t(movesDeletion ? "postpone.both" : "common.save")}
      onSubmit={postpone}
      reload={reload}
      onClose={onClose}
    >
      <TextField
        label={t(`postpone.${what}Until`)}
        faults={["not_later", "past_deletion"]}
        value={day}
        onChange={setDay}
        input={{ type: "date", required: true, min: dayAfter(from, 1), max: dayAfter(from, MAX_DAYS) }}
      />
      {movesDeletion && (
        <Notice tone="warning">
          {t("postpone.movesDeletion", { date: formatDate(expires_at), until: formatDate(until) })}
        </Notice>
      )}
    </FormDialog>
  );
}
