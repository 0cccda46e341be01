import { useState } from "preact/hooks";
import type { AdminChannel, User } from "../api/types";
import { localized, t } from "../i18n";
import { formatList } from "../i18n/format";
import type { PageProps } from "../staff/views";
import { FormDialog } from "../ui/dialog";
import { Await, Badge, Empty } from "../ui/feedback";
import { Card, Title } from "../ui/layout";
import { ChannelDialog } from "./ChannelDialog";
import { useDirectory } from "./directory";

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
  const reason = channel.closed_because;
  return (
    <li>
      <div class="grow">
        <strong>
          <bdi>{name}</bdi>
        </strong>{" "}
        <Badge tone={reason ? "warning" : "success"}>{t(reason ? "channels.isClosed" : "channels.isOpen")}</Badge>
        <p class="hint">{formatList(recipients.map((user) => user.name))}</p>
        {reason && <p class="hint">{t(`channels.closed.${reason}`)}</p>}
      </div>
      <div class="actions">
        {(["edit", "delete"] as const).map((action) => (
          <button
            key={action}
            type="button"
            class="quiet"
            aria-label={`${t(`common.${action}`)}: ${name}`}
            onClick={() => onAction({ action, channel })}
          >
            {t(`common.${action}`)}
          </button>
        ))}
      </div>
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
