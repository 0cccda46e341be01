import { QrCode } from "lucide";
import { useState } from "preact/hooks";
import type { AdminChannel, User } from "../../api/types";
import type { Session } from "../../client/session";
import { hasCode } from "../../failure";
import { localized, t } from "../../i18n";
import { formatList, formatNames } from "../../i18n/format";
import { Dialog } from "../../ui/dialog";
import { Await, Badge, Empty, Notice } from "../../ui/feedback";
import { flash } from "../../ui/flash";
import { Icon } from "../../ui/Icon";
import { PageHeading } from "../shared/staff/PageHeading";
import type { PageProps } from "../shared/staff/views";
import { ChannelDialog, channelDraft } from "./ChannelDialog";
import { accessWarning, stateOf, useDirectory } from "./directory";
import { Records } from "./people/Records";
import { RowButtons } from "./people/RowButtons";
import { SiteLink } from "./people/SiteLink";
import { Unsaved } from "./people/Unsaved";
import { RemovalDialog } from "./RemovalDialog";

type Action = { action: "edit"; channel?: AdminChannel } | { action: "delete" | "link"; channel: AdminChannel };

interface RowProps {
  channel: AdminChannel;
  users: User[];
  onAction(action: Action): void;
}

/** Names a channel's members, and marks those whom no report can reach. */
const listMembers = (members: User[]) =>
  formatNames(
    members.map((user) =>
      stateOf(user) === "active" ? user : { name: `${user.name} (${t(`users.state.${stateOf(user)}`)})` },
    ),
  );

function ChannelRow({ channel, users, onAction }: RowProps) {
  const name = localized(channel.name);
  const recipients = users.filter(({ id }) => channel.recipient_ids.includes(id));
  const custodians = users.filter(({ id }) => channel.custodian_ids?.includes(id));
  const reason = channel.closed_because;
  const open = (action: Action["action"]) => () => onAction({ action, channel });
  return (
    <tr>
      <th scope="row">
        <bdi>{name}</bdi>
      </th>
      <td>
        {listMembers(recipients)}
        {custodians.length > 0 && <p class="hint">{t("channels.guardedBy", { names: listMembers(custodians) })}</p>}
      </td>
      <td>
        {reason ? (
          <Badge tone={reason === "disabled" ? "info" : "warning"}>{t("channels.isClosed")}</Badge>
        ) : (
          t("channels.isOpen")
        )}
        {reason && <p class="hint">{t(`channels.closed.${reason}`)}</p>}
        {channel.ask_identity && custodians.length > 0 && !custodians.some((user) => stateOf(user) === "active") && (
          <p class="caution">{t("channels.noReadyCustodian")}</p>
        )}
      </td>
      <RowButtons
        name={name}
        onEdit={open("edit")}
        more={[{ label: t("common.delete"), danger: true, onSelect: open("delete") }]}
      >
        <button type="button" class="quiet" aria-label={`${t("channels.link")}: ${name}`} onClick={open("link")}>
          <Icon of={QrCode} />
          {t("channels.link")}
        </button>
      </RowButtons>
    </tr>
  );
}

/** Names, once for all of them, the channels whose receipts can expire too soon. */
function ShortAccess({ channels }: { channels: AdminChannel[] }) {
  const short = channels.filter((channel) => !channel.disabled && accessWarning(channel));
  if (short.length === 0) return null;
  const names = formatList(short.map(({ name }) => localized(name)));
  return <p class="hint">{t("channels.shortAccess", { names })}</p>;
}

interface DialogProps {
  session: Session;
  channel: AdminChannel;
  onClose(): void;
}

function LinkDialog({ session, channel, siteName, onClose }: DialogProps & { siteName: string }) {
  const name = localized(channel.name);
  return (
    <Dialog title={t("channels.linkTitle", { name })} onClose={onClose}>
      {channel.closed_because && (
        <Notice tone="warning">
          {t("channels.linkClosed")} {t(`channels.closed.${channel.closed_because}`)}
        </Notice>
      )}
      <SiteLink session={session} channel={channel.id} title={`${siteName}: ${name}`} />
      <div class="actions">
        <span class="grow" />
        <button type="button" onClick={onClose}>
          {t("common.close")}
        </button>
      </div>
    </Dialog>
  );
}

function DeleteChannel({ session, channel, onClose, onChanged }: DialogProps & { onChanged(): Promise<void> }) {
  const { id } = channel;
  const name = localized(channel.name);
  return (
    <RemovalDialog
      title={t("channels.deleteTitle", { name })}
      action={t("common.delete")}
      warning={t("channels.deleteWarning")}
      foresee={(options) =>
        session.request("POST /admin/channels/{id}/consequences", { id, body: { action: "delete" } }, options)
      }
      remove={(query, attempt) => session.request("DELETE /admin/channels/{id}", { id, query }, attempt)}
      isGone={(error) => hasCode(error, "not_found")}
      onRemoved={() => onChanged().then(() => flash(t("people.deleted", { name })))}
      reload={onChanged}
      onClose={onClose}
    />
  );
}

export function Channels({ session, site }: PageProps) {
  const loaded = useDirectory(session);
  const [open, setOpen] = useState<Action>();
  const dialog = { session, onChanged: loaded.reload, onClose: () => setOpen(undefined) };
  const edit = (channel?: AdminChannel) => () => setOpen({ action: "edit", channel });
  const columns = [t("csv.channel"), t("channels.recipients"), t("csv.status")];
  return (
    <>
      <PageHeading title={t("nav.channels")} lead={t("channels.lead")}>
        <button type="button" class="primary" onClick={edit()}>
          {t("channels.add")}
        </button>
      </PageHeading>
      <Await loaded={loaded}>
        {({ users, channels }) => (
          <>
            {!open && (
              <Unsaved draft={channelDraft()} label={t("channels.add")} stored={channels} onContinue={edit()} />
            )}
            {!open &&
              channels.map((channel) => (
                <Unsaved
                  key={channel.id}
                  draft={channelDraft(channel.id)}
                  label={localized(channel.name)}
                  onContinue={edit(channel)}
                />
              ))}
            {channels.length === 0 ? (
              <Empty title={t("channels.none")}>{t("channels.noneHint")}</Empty>
            ) : (
              <Records label={t("nav.channels")} columns={columns} withButtons>
                {channels.map((channel) => (
                  <ChannelRow key={channel.id} channel={channel} users={users} onAction={setOpen} />
                ))}
              </Records>
            )}
            <ShortAccess channels={channels} />
            {open?.action === "edit" && <ChannelDialog {...dialog} channel={open.channel} users={users} />}
          </>
        )}
      </Await>
      {open?.action === "link" && <LinkDialog {...dialog} channel={open.channel} siteName={site.name} />}
      {open?.action === "delete" && <DeleteChannel {...dialog} channel={open.channel} />}
    </>
  );
}
