import { useEffect, useState } from "preact/hooks";
import { inGroups } from "../crypto/receipt";
import { Failure } from "../failure";
import { t } from "../i18n";
import { Choice, Form, Submit } from "../ui/fields";
import { useLeaveWarning, useTask } from "../ui/hooks";
import { Card, Title } from "../ui/layout";

interface Props {
  receipt: string;
  accessDays: number;
  /** The part of the catalogue that words the page: for the whistleblower, or for a recipient who hands it over. */
  wording?: "receipt" | "enter.receipt";
  onDone(): void;
}

/** The only time that a receipt is shown. Leaving asks for confirmation that it was kept. */
export function Receipt({ receipt, accessDays, wording = "receipt", onDone }: Props) {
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
      <Title>{t(`${wording}.title`)}</Title>
      <p class="lead">{t(`${wording}.lead`)}</p>
      <Card>
        <p class="receipt notranslate" dir="ltr" translate={false}>
          {inGroups(receipt)}
        </p>
        <ul class="points">
          <li>{t(`${wording}.keep`)}</li>
          <li>{t(`${wording}.secret`)}</li>
          <li>{t(`${wording}.return`, { count: accessDays })}</li>
        </ul>
        <Form task={task} onSubmit={leave} actions={<Submit task={task}>{t("receipt.done")}</Submit>}>
          <Choice label={t(`${wording}.kept`)} checked={kept} onChange={setKept} />
        </Form>
      </Card>
    </>
  );
}
