import { useLayoutEffect, useState } from "preact/hooks";
import type { Channel } from "../../../api/types";
import { inGroups } from "../../../crypto/receipt";
import { Failure } from "../../../failure";
import { t } from "../../../i18n";
import { formatDate, formatTime } from "../../../i18n/format";
import { ErrorNotice } from "../../../ui/feedback";
import { Choice, Form, Submit } from "../../../ui/fields";
import { flash } from "../../../ui/flash";
import { useLeaveWarning } from "../../../ui/hooks";
import { Title } from "../../../ui/layout";
import { useHistoryMove } from "../../../ui/navigation";
import { useTask } from "../../../ui/task";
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
  const [task, copying] = [useTask(), useTask()];
  const dates = datesAfter(at, channel);
  useLeaveWarning(!kept);
  useLayoutEffect(() => {
    document.body.classList.add("has-receipt");
    return () => document.body.classList.remove("has-receipt");
  }, []);

  async function leave() {
    if (!kept) throw new Failure("confirm_receipt");
    onDone();
  }

  // Staff may go to any other page, and find the receipt held when they return.
  useHistoryMove(() => wording === "receipt" && task.run(leave));

  const copy = () =>
    copying.run(async () => {
      await navigator.clipboard.writeText(inGroups(receipt));
      flash(t("receipt.copied"));
    });
  const way = (name: "copy" | "print", onClick: () => void) => (
    <div>
      <button type="button" aria-describedby={name} onClick={onClick}>
        {t(`receipt.${name}`)}
      </button>
      <p id={name} class="hint">
        {t(`receipt.${name}Caution`)}
      </p>
    </div>
  );
  return (
    <div class="report-form stack">
      <div class="stack tight">
        <Title>{t(`${wording}.title`)}</Title>
        <p class="lead">{t(`${wording}.lead`)}</p>
      </div>
      <p class="receipt notranslate" dir="ltr" translate={false}>
        {inGroups(receipt)}
      </p>
      <ul class="points">
        <li>{t(`${wording}.keep`)}</li>
        <li>{t(`${wording}.secret`)}</li>
        {wording === "receipt" && <li>{t("receipt.exit")}</li>}
      </ul>
      <div class="receipt-ways columns">
        {way("copy", copy)}
        {way("print", () => print())}
      </div>
      <ErrorNotice error={copying.error} />
      <section class="part stack tight">
        <h2>{t("receipt.next")}</h2>
        <p>
          <strong>{t(`${wording}.return`, { count: channel.access_days, date: formatTime(dates.accessEnds) })}</strong>{" "}
          {t(`${wording}.again`)}
        </p>
        <ul class="points">
          <li>{t("receipt.acknowledge", { date: formatDate(dates.acknowledge) })}</li>
          <li>{t("receipt.feedback", { date: formatDate(dates.feedback) })}</li>
        </ul>
      </section>
      <div class="part">
        <Form task={task} onSubmit={leave} actions={<Submit task={task}>{t("receipt.done")}</Submit>}>
          <Choice label={t(`${wording}.kept`)} faults={["confirm_receipt"]} checked={kept} onChange={setKept} />
        </Form>
      </div>
    </div>
  );
}
