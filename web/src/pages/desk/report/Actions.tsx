// What can be done with a report as a whole. The buttons are in several places, and the dialogs are all drawn here.

import { useRef } from "preact/hooks";
import type { Attempt } from "../../../api/attempt";
import { leave } from "../../../client/sharing";
import { t } from "../../../i18n";
import { FormDialog } from "../../../ui/dialog";
import { flash } from "../../../ui/flash";
import { Menu } from "../../../ui/Menu";
import type { ReportProps } from "../../shared/report/useReport";
import { hasOneReader } from "../deadlines";
import { ExportDialog } from "../export/ExportDialog";
import { ShareDialog } from "../ShareDialog";
import { UnreadWarning, useUnreadMessages } from "../UnreadWarning";
import { PostponeDialog } from "./PostponeDialog";

export type Action = "grant" | "handOver" | "leave" | "export" | "delete" | "access" | "expiry";

export interface ActionProps extends ReportProps {
  onAction(action: Action): void;
}

export function ActionButtons({ report: { stored }, onAction }: ActionProps) {
  const button = (action: Action, label: string) => (
    <button type="button" onClick={() => onAction(action)}>
      {label}
    </button>
  );
  const item = (action: Action, label: string) => ({ label, onSelect: () => onAction(action) });
  if (stored.legacy) return button("export", t("common.export"));
  return (
    <>
      {button("handOver", t("share.handOver"))}
      {button("export", t("common.export"))}
      <Menu
        items={[
          item("grant", t("share.grant")),
          !hasOneReader(stored) && item("leave", t("share.leave")),
          { ...item("delete", t("report.delete")), danger: true },
        ]}
      />
    </>
  );
}

type DialogProps = ReportProps & { onClose(): void; onGone(): void };

function LeaveDialog({ session, report: { stored }, onClose, onGone }: DialogProps) {
  const unread = useUnreadMessages(session, [stored]);

  async function run(attempt: Attempt) {
    await leave(session, stored.id, unread.giveUpTo(stored.id), attempt);
    flash(t("share.leaveDone"));
    onGone();
  }

  return (
    <FormDialog
      title={t("share.leaveTitle")}
      action={t("share.leave")}
      danger
      disabled={!unread.loaded.value}
      onSubmit={run}
      reload={unread.loaded.reload}
      onClose={onClose}
    >
      <p>{t("share.leaveHint")}</p>
      <UnreadWarning unread={unread} onLeave={onClose} />
    </FormDialog>
  );
}

function DeleteDialog({ session, report: { stored }, onClose, onGone }: DialogProps) {
  async function run(attempt: Attempt) {
    await session.request("DELETE /reports/{id}", { id: stored.id }, attempt);
    flash(t("report.deleted"));
    onGone();
  }

  return (
    <FormDialog
      title={t("report.deleteTitle")}
      action={t("report.deleteAction")}
      danger
      onSubmit={run}
      onClose={onClose}
    >
      <p>{t("report.deleteWarning")}</p>
    </FormDialog>
  );
}

export function ActionDialog({ action, ...props }: DialogProps & { action: Action }) {
  const { session, report, reload, onClose } = props;
  const isGone = useRef(false);
  // After a stop the report may be gone. Finding that out would take the dialog away before it has been read.
  const mayLoseReport = {
    onGone() {
      isGone.current = true;
      props.onGone();
    },
    onClose() {
      onClose();
      if (!isGone.current) void reload();
    },
  };
  const sharing = { session, reports: [report.stored], sentTo: report.sent?.recipient_ids };
  switch (action) {
    case "grant":
      return <ShareDialog {...sharing} mode={action} onChanged={reload} onClose={onClose} />;
    case "handOver":
      return (
        <ShareDialog
          {...sharing}
          mode={action}
          onChanged={(all) => all && mayLoseReport.onGone()}
          onClose={mayLoseReport.onClose}
        />
      );
    case "leave":
      return <LeaveDialog {...props} {...mayLoseReport} />;
    case "delete":
      return <DeleteDialog {...props} {...mayLoseReport} />;
    case "export":
      return <ExportDialog {...props} />;
    default:
      return <PostponeDialog {...props} what={action} />;
  }
}
