import { useEffect, useState } from "preact/hooks";
import { formatReceipt } from "../crypto/receipt";
import { Failure } from "../failure";
import { t } from "../i18n";
import { Choice, Form, Submit } from "../ui/fields";
import { useLeaveWarning, useTask } from "../ui/hooks";
import { Card, Title } from "../ui/layout";

export function ReceiptDigits({ receipt }: { receipt: string }) {
  return (
    <p class="receipt notranslate" dir="ltr" translate={false}>
      {formatReceipt(receipt)}
    </p>
  );
}

/** The only time that a receipt is shown. There is no way off this page without confirming that it was kept. */
export function Receipt({ receipt, accessDays, onDone }: { receipt: string; accessDays: number; onDone(): void }) {
  const [kept, setKept] = useState(false);
  const task = useTask();
  useLeaveWarning(!kept);

  async function leave() {
    if (!kept) throw new Failure("confirm_receipt");
    onDone();
  }

  useEffect(() => {
    const back = () => void task.run(leave);
    addEventListener("popstate", back);
    return () => removeEventListener("popstate", back);
  });

  return (
    <>
      <Title>{t("receipt.title")}</Title>
      <p class="lead">{t("receipt.lead")}</p>
      <Card>
        <ReceiptDigits receipt={receipt} />
        <ul class="points">
          <li>{t("receipt.keep")}</li>
          <li>{t("receipt.secret")}</li>
          <li>{t("receipt.return", { count: accessDays })}</li>
        </ul>
        <Form task={task} onSubmit={leave} actions={<Submit task={task}>{t("receipt.done")}</Submit>}>
          <Choice label={t("receipt.kept")} checked={kept} onChange={setKept} />
        </Form>
      </Card>
    </>
  );
}
