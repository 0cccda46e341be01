import type { Options } from "../../../api/request";
import type { VerifiedReport } from "../../../client/report";
import type { Session } from "../../../client/session";
import type { ConfirmReaders, ReadersChange } from "../../../client/write";
import { t } from "../../../i18n";
import { formatNames } from "../../../i18n/format";
import { FormDialog } from "../../../ui/dialog";
import { Notice } from "../../../ui/feedback";
import { useLoad, useOwned, useRedraw } from "../../../ui/hooks";
import { useLiveReport } from "./live";

/** What every part of a report's page gets. */
export interface ReportProps {
  session: Session;
  report: VerifiedReport;
  reload(): Promise<void>;
  /** Looks for changes now, as a poll does: a failure goes unsaid. */
  poll(): void;
  confirmReaders: ConfirmReaders;
}

interface Question extends ReadersChange {
  answer(send: boolean): void;
}

/** Milliseconds. The dialog appears by itself, so the second half of a double click must not answer it. */
const READING_TIME = 600;

/** Names the readers whom the person has not been shown. */
function NewReaders({ added, withNewKey }: ReadersChange) {
  return (
    <>
      {added.length > 0 && <Notice tone="warning">{t("readers.added", { names: formatNames(added) })}</Notice>}
      {withNewKey.length > 0 && <Notice>{t("readers.newKey", { names: formatNames(withNewKey) })}</Notice>}
    </>
  );
}

function ReadersDialog({ answer, ...change }: Question) {
  const { audience } = change;
  const isReady = useLoad(() => new Promise((resolve) => setTimeout(resolve, READING_TIME, true))).value;
  const whistleblower = audience.whistleblower ? [{ name: t("common.whistleblower") }] : [];
  const names = formatNames([...audience.recipients, ...audience.custodians, ...whistleblower]);
  return (
    <FormDialog
      title={t("readers.changed")}
      action={t("readers.send")}
      disabled={!isReady}
      onSubmit={async () => answer(true)}
      onClose={() => answer(false)}
    >
      <NewReaders {...change} />
      <p>{t("readers.now", { names: names || t("own.nobody") })}</p>
    </FormDialog>
  );
}

/**
 * Loads a report for a page, and keeps it up to date. The page must draw dialog, in which a write asks about new
 * readers. Once the report is gone there is no value, and the error says so.
 */
export function useReport(load: (options?: Options) => Promise<VerifiedReport>) {
  const { loaded, poll } = useLiveReport(load);
  const redraw = useRedraw();
  // Leaving the page is a no, also to what a write that goes on behind another page asks later.
  const asking = useOwned(
    () => ({ questions: new Set<Question>(), isLeft: false }),
    (owned) => {
      owned.isLeft = true;
      for (const { answer } of owned.questions) answer(false);
    },
  );
  const { questions } = asking;
  const confirmReaders: ConfirmReaders = (change) =>
    new Promise((resolve) => {
      if (asking.isLeft) return resolve(false);
      const question = {
        ...change,
        answer(send: boolean) {
          questions.delete(question);
          redraw();
          resolve(send);
        },
      };
      questions.add(question);
      redraw();
      void loaded.reload();
    });
  const [first] = questions;
  return {
    loaded,
    propsOf: (report: VerifiedReport): ReportProps => ({
      session: report.session,
      report,
      reload: loaded.reload,
      poll,
      confirmReaders,
    }),
    dialog: first && <ReadersDialog key={first} {...first} />,
  };
}
