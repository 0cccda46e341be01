import { useState } from "preact/hooks";
import type { Summary } from "../../api/types";
import { keepAwake } from "../../awake";
import type { Session } from "../../client/session";
import { grant, revoke } from "../../client/sharing";
import { Failure } from "../../failure";
import { errorText, t } from "../../i18n";
import { FormDialog } from "../../ui/dialog";
import { Await, Notice, Progress } from "../../ui/feedback";
import { Radios } from "../../ui/fields";
import { useLoad } from "../../ui/hooks";
import { reportNumber } from "./InboxRow";

export type Sharing = "grant" | "handOver" | "revoke";

interface Props {
  session: Session;
  mode: Sharing;
  reports: Summary[];
  /** Gets whether every report was changed. */
  onChanged(all: boolean): unknown;
  onClose(): void;
}

/** Changes one colleague's access to one report or many. A report that fails does not stop the others. */
export function ShareDialog({ session, mode, reports, onChanged, onClose }: Props) {
  const loaded = useLoad(() => session.request("GET /colleagues", {}));
  const [chosenID, choose] = useState("");
  const [failures, setFailures] = useState<{ report: Summary; error: unknown }[]>([]);
  const [done, setDone] = useState<number>();
  const hasAccess = (id: string) => reports.filter(({ recipient_ids }) => recipient_ids.includes(id)).length;
  const isOffered = (id: string) =>
    mode === "handOver" || (mode === "revoke" ? hasAccess(id) > 0 : hasAccess(id) < reports.length);
  const colleagues = (loaded.value?.colleagues ?? []).filter(({ id }) => isOffered(id));

  async function apply() {
    const colleague = colleagues.find(({ id }) => id === chosenID);
    if (!colleague) throw new Failure("choose_colleague");
    const remaining = failures.length > 0 ? failures.map(({ report }) => report) : reports;
    const failed: typeof failures = [];
    for (const [index, report] of remaining.entries()) {
      setDone(index / remaining.length);
      const changing =
        mode === "revoke"
          ? revoke(session, report.id, colleague.id)
          : grant(session, report.id, colleague, mode === "handOver");
      await changing.catch((error) => failed.push({ report, error }));
    }
    setDone(undefined);
    setFailures(failed);
    await onChanged(failed.length === 0);
    if (failed.length > 0) throw new Failure("some_failed");
  }

  return (
    <FormDialog
      title={t(`share.${mode}Title`, { count: reports.length })}
      action={t(`share.${mode}`)}
      danger={mode !== "grant"}
      onSubmit={() => keepAwake(apply)}
      onClose={onClose}
    >
      <p>{t(`share.${mode}Hint`)}</p>
      <Await loaded={loaded}>
        {() =>
          colleagues.length === 0 ? (
            <Notice>{t(mode === "revoke" ? "share.nobodyToRevoke" : "share.nobody")}</Notice>
          ) : (
            <fieldset disabled={failures.length > 0}>
              <Radios
                label={t("share.colleague")}
                faults={["choose_colleague", "not_a_colleague"]}
                options={colleagues.map(({ id, name }) => ({ id, label: name }))}
                value={chosenID}
                onChange={choose}
              />
            </fieldset>
          )
        }
      </Await>
      {done !== undefined && <Progress label={t("common.working")} done={done} />}
      {failures.map(({ report, error }) => (
        <p key={report.id} class="field-error">
          {reportNumber(report)}: {errorText(error)}
        </p>
      ))}
    </FormDialog>
  );
}
