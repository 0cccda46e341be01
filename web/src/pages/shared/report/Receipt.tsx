import { useState } from "preact/hooks";
import type { Channel } from "../../../api/types";
import { inGroups } from "../../../crypto/receipt";
import { Failure } from "../../../failure";
import { t } from "../../../i18n";
import { formatDate, formatTime } from "../../../i18n/format";
import { Choice, Form, Submit } from "../../../ui/fields";
import { useLeaveWarning, useTask } from "../../../ui/hooks";
import { Card, Title } from "../../../ui/layout";
import { useHistoryMove } from "../../../ui/navigation";
import { datesAfter } from "./dates";

/** A report that the server has confirmed. */
export interface Sent {
  receipt: string;
  channel: Channel;
  /** By the server's clock. */
  at: number;
}

interface Props extends Sent {
  /** The part of the catalogue that words the page: for the whistleblower, or for a recipient who hands it over. */
  wording?: "receipt" | "enter.receipt";
  onDone(): void;
}

/** The only time that a receipt is shown. Leaving asks for confirmation that it was kept. */
export function Receipt({ receipt, channel, at, wording = "receipt", onDone }: Props) {
  const [kept, setKept] = useState(false);
  const task = useTask();
  const dates = datesAfter(at, channel);
  useLeaveWarning(!kept);

  async function leave() {
    if (!kept) throw new Failure("confirm_receipt");
    onDone();
  }

  useHistoryMove(() => task.run(leave));

  return (
    <>
      <Title>{t(`${wording}.title`)}</Title>
      <p class="lead">{t(`${wording}.lead`)}</p>
      <Card>
        <p class="receipt notranslate" dir="ltr" translate={false}>
          {inGroups(receipt)}
        </p>
        <ul class="points">
          <li>{t(`${wording}.keep`)}</li>
          <li>{t(`${wording}.secret`)}</li>
          {wording === "receipt" && <li>{t("receipt.exit")}</li>}
        </ul>
      </Card>
      <Card title={t("receipt.next")}>
        <p>
          <strong>{t(`${wording}.return`, { count: channel.access_days, date: formatTime(dates.accessEnds) })}</strong>{" "}
          {t(`${wording}.again`)}
        </p>
        <ul class="points">
          <li>{t("receipt.acknowledge", { date: formatDate(dates.acknowledge) })}</li>
          <li>{t("receipt.feedback", { date: formatDate(dates.feedback) })}</li>
        </ul>
      </Card>
      <Form task={task} onSubmit={leave} actions={<Submit task={task}>{t("receipt.done")}</Submit>}>
        <Choice label={t(`${wording}.kept`)} faults={["confirm_receipt"]} checked={kept} onChange={setKept} />
      </Form>
    </>
  );
}
