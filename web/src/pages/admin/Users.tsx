import { useState } from "preact/hooks";
import type { AdminChannel, User } from "../../api/types";
import { localized, t } from "../../i18n";
import { formatDate, formatList } from "../../i18n/format";
import { Await, Badge, Notice } from "../../ui/feedback";
import { linkTo } from "../shared/link";
import { PageHeading } from "../shared/staff/PageHeading";
import { Section } from "../shared/staff/Section";
import type { PageProps } from "../shared/staff/views";
import { DefaultPassword } from "./DefaultPassword";
import { stateOf, useDirectory } from "./directory";
import { Records } from "./people/Records";
import { RowButtons } from "./people/RowButtons";
import { Unsaved } from "./people/Unsaved";
import { RemoveSecondFactor, RemoveUser } from "./people/UserActions";
import { UserDialog, userDraft } from "./UserDialog";

type Action = { action: "edit"; user?: User } | { action: "reset" | "delete" | "removeTOTP"; user: User };

interface RowProps {
  user: User;
  channels: AdminChannel[];
  isMe: boolean;
  onAction(action: Action): void;
}

function UserRow({ user, channels, isMe, onAction }: RowProps) {
  const state = stateOf(user);
  const joined = channels.filter(({ recipient_ids, custodian_ids }) =>
    [recipient_ids, custodian_ids].some((ids) => ids?.includes(user.id)),
  );
  const item = (action: Exclude<Action["action"], "edit">) => ({
    label: t(`common.${action}`),
    danger: action !== "removeTOTP",
    onSelect: () => onAction({ action, user }),
  });
  return (
    <tr>
      <th scope="row">
        <bdi>{user.name}</bdi>
        <p class="hint">
          <bdi>{[user.username, user.mail].filter(Boolean).join(" · ")}</bdi>
        </p>
      </th>
      <td>
        {t(`role.${user.role}`)}
        {user.role !== "admin" && (
          <p class="hint">
            <bdi>{formatList(joined.map(({ name }) => localized(name))) || t("users.noChannel")}</bdi>
          </p>
        )}
      </td>
      <td>
        {state === "active" ? (
          t("users.state.active")
        ) : (
          <Badge tone={state === "lapsed" ? "warning" : "info"}>{t(`users.state.${state}`)}</Badge>
        )}
        {state === "waiting" && user.claim_by && (
          <p class="hint">{t("users.claimBy", { date: formatDate(user.claim_by) })}</p>
        )}
        {state === "active" && user.has_totp && <p class="hint">{t("totp.title")}</p>}
      </td>
      <RowButtons
        name={user.name}
        onEdit={() => onAction({ action: "edit", user })}
        more={isMe ? [] : [user.has_totp && item("removeTOTP"), item("reset"), item("delete")]}
      />
    </tr>
  );
}

export function Users({ session, onChanged: redrawFrame }: PageProps) {
  const loaded = useDirectory(session);
  const [open, setOpen] = useState<Action>();
  const [toInvite, setToInvite] = useState<string>();

  async function onChanged(unclaimedUsername?: string) {
    setToInvite(unclaimedUsername);
    if (open?.user?.id === session.userID) void session.refresh().then(redrawFrame, () => {});
    await loaded.reload();
  }

  const dialog = { session, onChanged, onClose: () => setOpen(undefined) };
  const edit = (user?: User) => () => setOpen({ action: "edit", user });
  return (
    <>
      <PageHeading title={t("nav.users")} lead={t("users.lead")}>
        <button type="button" class="primary" onClick={edit()}>
          {t("users.add")}
        </button>
      </PageHeading>
      {toInvite && (
        <Notice tone="success">
          {t("users.invite", { username: toInvite, address: linkTo("staff", { pin: session.rememberedPin }) })}
        </Notice>
      )}
      <Await loaded={loaded}>
        {({ users, channels }) => (
          <>
            {!open && <Unsaved draft={userDraft()} label={t("users.add")} stored={users} onContinue={edit()} />}
            {!open &&
              users.map((user) => (
                <Unsaved key={user.id} draft={userDraft(user.id)} label={user.name} onContinue={edit(user)} />
              ))}
            <Records label={t("nav.users")} columns={[t("users.name"), t("users.role"), t("csv.status")]} withButtons>
              {users.map((user) => (
                <UserRow
                  key={user.id}
                  user={user}
                  channels={channels}
                  isMe={user.id === session.userID}
                  onAction={setOpen}
                />
              ))}
            </Records>
            {open?.action === "edit" && <UserDialog {...dialog} user={open.user} channels={channels} />}
          </>
        )}
      </Await>
      {open?.action === "removeTOTP" && <RemoveSecondFactor {...dialog} user={open.user} />}
      {(open?.action === "reset" || open?.action === "delete") && (
        <RemoveUser {...dialog} action={open.action} user={open.user} />
      )}
      <Section title={t("defaultPassword.title")} lead={t("defaultPassword.lead")}>
        <DefaultPassword session={session} />
      </Section>
    </>
  );
}
