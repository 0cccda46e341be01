import { useState } from "preact/hooks";
import type { User } from "../../api/types";
import { t } from "../../i18n";
import { formatDate } from "../../i18n/format";
import { FormDialog } from "../../ui/dialog";
import { Await, Badge, Notice } from "../../ui/feedback";
import { Card, Title } from "../../ui/layout";
import { linkTo } from "../shared/link";
import type { PageProps } from "../shared/staff/views";
import { DefaultPassword } from "./DefaultPassword";
import { stateOf, useDirectory } from "./directory";
import { RemovalDialog } from "./RemovalDialog";
import { RowActions } from "./RowActions";
import { UserDialog } from "./UserDialog";

type Action = { action: "edit"; user?: User } | { action: "reset" | "delete" | "removeTOTP"; user: User };

const TONES = { active: "success", waiting: "warning", lapsed: "danger", disabled: "info" } as const;

function UserRow({ user, isMe, onAction }: { user: User; isMe: boolean; onAction(action: Action): void }) {
  const state = stateOf(user);
  const open = (action: Action["action"]) => () => onAction({ action, user });
  return (
    <li>
      <div class="grow">
        <strong>
          <bdi>{user.name}</bdi>
        </strong>{" "}
        <Badge tone={TONES[state]}>{t(`users.state.${state}`)}</Badge>
        <p class="hint">
          <bdi>{[user.username, user.mail].filter(Boolean).join(" · ")}</bdi> · {t(`role.${user.role}`)}
          {state === "waiting" && user.claim_by && ` · ${t("users.claimBy", { date: formatDate(user.claim_by) })}`}
        </p>
      </div>
      <RowActions
        name={user.name}
        actions={
          isMe
            ? { edit: open("edit") }
            : {
                edit: open("edit"),
                removeTOTP: user.has_totp ? open("removeTOTP") : undefined,
                reset: open("reset"),
                delete: open("delete"),
              }
        }
      />
    </li>
  );
}

export function Users({ session }: PageProps) {
  const loaded = useDirectory(session);
  const [open, setOpen] = useState<Action>();
  const [toInvite, setToInvite] = useState<string>();
  const onClose = () => setOpen(undefined);

  async function changed(unclaimedUsername?: string) {
    setToInvite(unclaimedUsername);
    await loaded.reload();
  }

  return (
    <>
      <div class="heading">
        <Title>{t("nav.users")}</Title>
        <button type="button" class="primary" onClick={() => setOpen({ action: "edit" })}>
          {t("users.add")}
        </button>
      </div>
      {toInvite && (
        <Notice tone="success">
          {t("users.invite", { username: toInvite, address: linkTo("staff", { pin: session.rememberedPin }) })}
        </Notice>
      )}
      <Await loaded={loaded}>
        {({ users, channels }) => (
          <Card>
            <ul class="rows">
              {users.map((user) => (
                <UserRow key={user.id} user={user} isMe={user.id === session.userID} onAction={setOpen} />
              ))}
            </ul>
            {open?.action === "edit" && (
              <UserDialog
                session={session}
                user={open.user}
                channels={channels}
                onClose={onClose}
                onChanged={changed}
              />
            )}
            {open?.action === "removeTOTP" && (
              <FormDialog
                title={t("totp.remove")}
                action={t("totp.remove")}
                danger
                onSubmit={() =>
                  session.request("DELETE /admin/users/{id}/totp", { id: open.user.id }).then(loaded.reload)
                }
                onClose={onClose}
              >
                <p>{t("totp.removeForUser", { name: open.user.name })}</p>
              </FormDialog>
            )}
            {(open?.action === "reset" || open?.action === "delete") && (
              <RemovalDialog
                session={session}
                action={open.action}
                user={open.user}
                onClose={onClose}
                onChanged={changed}
              />
            )}
          </Card>
        )}
      </Await>
      <DefaultPassword session={session} />
    </>
  );
}
