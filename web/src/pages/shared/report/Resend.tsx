import { useState } from "preact/hooks";
import type { Attempt } from "../../../api/attempt";
import { sendText } from "../../../client/write";
import { newID } from "../../../crypto/format";
import { t } from "../../../i18n";
import { announce } from "../../../ui/announce";
import { FormDialog } from "../../../ui/dialog";
import { Radios } from "../../../ui/fields";
import { destinationsOf } from "./destinations";
import type { ReportProps } from "./useReport";

/** Offers to send an undelivered message again. It was private, so nobody is chosen for it beforehand. */
export function Resend({ report, reload, confirmReaders, text }: ReportProps & { text: string }) {
  const [asking, setAsking] = useState(false);
  const [chosen, choose] = useState("");
  // Trying again after a lost reply stores it once.
  const [ids] = useState(() => new Map<string, string>());
  const open = destinationsOf(report).filter(({ closed }) => !closed);
  const destination = open.find(({ key }) => key === chosen);
  if (open.length === 0) return null;

  async function send(attempt: Attempt): Promise<void> {
    if (!destination) return;
    const id = ids.get(chosen) ?? newID();
    ids.set(chosen, id);
    await sendText(report, { ...destination.thread, id, body: text }, confirmReaders, attempt);
    announce(t("common.sent"));
    void reload();
  }

  function close(): void {
    setAsking(false);
    choose("");
  }

  return (
    <>
      <button type="button" onClick={() => setAsking(true)}>
        {t("thread.resend")}
      </button>
      {asking && (
        <FormDialog
          title={t("thread.resend")}
          action={t("thread.send")}
          disabled={!destination}
          onSubmit={send}
          reload={reload}
          onClose={close}
        >
          <Radios
            label={t("thread.readers")}
            options={open.map(({ key, title, readers }) => ({ id: key, label: title, hint: readers }))}
            value={chosen}
            onChange={choose}
          />
        </FormDialog>
      )}
    </>
  );
}
