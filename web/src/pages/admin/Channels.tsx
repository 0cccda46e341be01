import { useState } from "preact/hooks";
import type { AdminChannel, User } from "../../api/types";
import { localized, t } from "../../i18n";
import { formatNames } from "../../i18n/format";
import { FormDialog } from "../../ui/dialog";
import { Await, Badge, Empty } from "../../ui/feedback";
import { Card, Title } from "../../ui/layout";
import type { PageProps } from "../shared/staff/views";
import { ChannelDialog } from "./ChannelDialog";
import { accessWarning, stateOf, useDirectory } from "./directory";
import { RowActions } from "./RowActions";

type Action = { action: "edit"; channel?: AdminChannel } | { action: "delete"; channel: AdminChannel };

function ChannelRow({
  channel,
  users,
  onAction,
}: {
  channel: AdminChannel;
  users: User[];
  onAction(action: Action): void;
}) {
  const name = localized(channel.name);
  const recipients = users.filter(({ id }) => channel.recipient_ids.includes(id));
  const custodians = users.filter(({ id }) => channel.custodian_ids?.includes(id));
  const reason = channel.closed_because;
  return (
    <li>
      <div class="grow wordy">
        <strong>
          <bdi>{name}</bdi>
        </strong>{" "}
        <Badge tone={reason ? "warning" : "success"}>{t(reason ? "channels.isClosed" : "channels.isOpen")}</Badge>
        <p class="hint">{formatNames(recipients)}</p>
        {reason && <p class="hint">{t(`channels.closed.${reason}`)}</p>}
        {custodians.length > 0 && !custodians.some((user) => stateOf(user) === "active") && (
          <p class="caution">{t("channels.noReadyCustodian")}</p>
        )}
        <p class="caution">{accessWarning(channel)}</p>
      </div>
      <RowActions
        name={name}
        actions={{
          edit: () => onAction({ action: "edit", channel }),
          delete: () => onAction({ action: "delete", channel }),
        }}
      />
    </li>
  );
}

export function Channels({ session }: PageProps) {
  const loaded = useDirectory(session);
  const [open, setOpen] = useState<Action>();
  const onClose = () => setOpen(undefined);
  return (
    <>
      <div class="heading">
        <Title>{t("nav.channels")}</Title>
        <button type="button" class="primary" onClick={() => setOpen({ action: "edit" })}>
          {t("channels.add")}
        </button>
      </div>
      <p class="lead">{t("channels.lead")}</p>
      <Await loaded={loaded}>
        {({ users, channels }) => (
          <Card>
            {channels.length === 0 && <Empty title={t("channels.none")} />}
            <ul class="rows">
              {channels.map((channel) => (
                <ChannelRow key={channel.id} channel={channel} users={users} onAction={setOpen} />
              ))}
            </ul>
            {open?.action === "edit" && (
              <ChannelDialog
                session={session}
                channel={open.channel}
                users={users}
                onClose={onClose}
                onChanged={loaded.reload}
              />
            )}
          </Card>
        )}
      </Await>
      {open?.action === "delete" && (
        <FormDialog
          title={t("channels.deleteTitle", { name: localized(open.channel.name) })}
          action={t("common.delete")}
          danger
          onClose={onClose}
          onSubmit={() => session.request("DELETE /admin/channels/{id}", { id: open.channel.id }).then(loaded.reload)}
        >
          <p>{t("channels.deleteWarning")}</p>
        </FormDialog>
      )}
    </>
  );
}
