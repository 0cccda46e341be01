import { useState } from "preact/hooks";
import type { Attempt } from "../../api/attempt";
import { keepAwake } from "../../awake";
import type { Session } from "../../client/session";
import { grant, handOver, revoke } from "../../client/sharing";
import { Failure } from "../../failure";
import { t } from "../../i18n";
import { formatList } from "../../i18n/format";
import { FormDialog } from "../../ui/dialog";
import { Await, Notice } from "../../ui/feedback";
import { Radios } from "../../ui/fields";
import { flash } from "../../ui/flash";
import { useLoad } from "../../ui/hooks";
import { Disclosure } from "../../ui/layout";
import { BulkProgress, type Numbered, useBulk } from "./BulkProgress";
import { reportNumber } from "./number";
import { UnreadWarning, useUnreadMessages } from "./UnreadWarning";

export type Sharing = "grant" | "handOver" | "revoke";

interface Props {
  session: Session;
  mode: Sharing;
  reports: (Numbered & { recipient_ids: string[] })[];
  /** For a single report, whom its whistleblower sent it to. */
  sentTo?: string[];
  /** Is called after each try, also one that was stopped. It gets whether every report has been changed. */
  onChanged(all: boolean): unknown;
  onClose(): void;
}

/** Changes one colleague's access to one report or many. */
export function ShareDialog({ session, mode, sentTo, onChanged, onClose, ...given }: Props) {
  const bulk = useBulk(given.reports);
  const { reports } = bulk;
  const loaded = useLoad(() => session.request("GET /colleagues", {}));
  const unread = useUnreadMessages(session, mode === "handOver" ? bulk.left : []);
  const [chosenID, choose] = useState("");
  const hasAccess = (id: string) => reports.filter(({ recipient_ids }) => recipient_ids.includes(id)).length;
  const isOffered = (id: string) =>
    mode === "handOver" || (mode === "revoke" ? hasAccess(id) > 0 : hasAccess(id) < reports.length);
  const colleagues = (loaded.value?.colleagues ?? []).filter(({ id }) => isOffered(id));

  async function apply(attempt: Attempt) {
    const colleague = colleagues.find(({ id }) => id === chosenID);
    if (!colleague) throw new Failure("choose_colleague");
    const change = {
      grant: ({ id }: Numbered) => grant(session, id, colleague, attempt),
      handOver: ({ id }: Numbered) => handOver(session, id, colleague, unread.giveUpTo(id), attempt),
      revoke: ({ id }: Numbered) => revoke(session, id, colleague.id, attempt),
    }[mode];
    await keepAwake(() => bulk.run(change, attempt));
    flash(t(`share.${mode}Done`, { name: colleague.name }));
    await onChanged(true);
  }

  return (
    <FormDialog
      title={t(`share.${mode}Title`, { count: reports.length })}
      action={t(bulk.hasBegun && reports.length > 1 ? "bulk.goOn" : `share.${mode}`)}
      danger={mode !== "grant"}
      disabled={!unread.loaded.value || colleagues.length === 0}
      onSubmit={apply}
      reload={() => Promise.all([onChanged(false), unread.loaded.reload()])}
      onClose={onClose}
    >
      <p>{t(`share.${mode}Hint`)}</p>
      {reports.length > 1 && (
        // A search can hide some of those that are selected.
        <Disclosure summary={t("share.which")}>
          <p>{formatList(reports.map(reportNumber))}</p>
        </Disclosure>
      )}
      <Await loaded={loaded}>
        {() =>
          colleagues.length === 0 ? (
            <Notice>{t(mode === "revoke" ? "share.nobodyToRevoke" : "share.nobody")}</Notice>
          ) : (
            <fieldset disabled={bulk.hasBegun || bulk.isRunning}>
              <Radios
                label={t("share.colleague")}
                faults={["choose_colleague", "not_a_colleague"]}
                options={colleagues.map(({ id, name }) => ({
                  id,
                  label: name,
                  hint: sentTo?.includes(id) === false ? t("share.notChosen") : undefined,
                }))}
                value={chosenID}
                onChange={choose}
              />
            </fieldset>
          )
        }
      </Await>
      <fieldset class="unread-warning" disabled={bulk.isRunning}>
        <UnreadWarning unread={unread} onLeave={onClose} />
      </fieldset>
      <BulkProgress bulk={bulk} what={mode} />
    </FormDialog>
  );
}
