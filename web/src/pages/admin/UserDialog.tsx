import type { Attempt } from "../../api/attempt";
import type { AdminChannel, Schemas, User } from "../../api/types";
import type { Session } from "../../client/session";
import { localized, lookUp, type MessageKey, t } from "../../i18n";
import { plain } from "../../typed";
import { FormDialog } from "../../ui/dialog";
import { Await } from "../../ui/feedback";
import { Meanwhile } from "./Meanwhile";
import type { Path } from "./merge";
import { Consequences, useReview } from "./people/Consequences";
import { useCreation } from "./people/creation";
import { UserFields } from "./people/UserFields";
import { useVersioned } from "./versioned";

type Details = Schemas["UserDetails"];

interface Props {
  session: Session;
  channels: AdminChannel[];
  onClose(): void;
  /** Gets the username if the account now waits to be claimed. It is also called if a change may have been made. */
  onChanged(unclaimedUsername?: string): Promise<void>;
}

const LABELS: Record<string, MessageKey> = {
  name: "users.name",
  username: "signIn.username",
  mail: "mail.address",
  role: "users.role",
  channel_ids: "nav.channels",
  disabled: "users.disable",
};

export const userDraft = (id = "new") => `user/${id}`;

/** An imported address stays as it is until somebody changes it. */
const toRequest = <D extends Details>(details: D, storedMail?: string): D => ({
  ...details,
  mail: details.mail === storedMail ? details.mail : plain(details.mail ?? ""),
  channel_ids: details.role === "admin" ? undefined : (details.channel_ids ?? []),
});

function AddUser({ session, channels, onClose, onChanged }: Props) {
  const channel_ids = channels.slice(0, 1).map(({ id }) => id);
  const user = useCreation<Details>(userDraft(), { name: "", username: "", role: "recipient", channel_ids });

  async function save(attempt: Attempt) {
    await user.submit((body) => session.request("POST /admin/users", { body: toRequest(body) }, attempt), attempt);
    void onChanged(user.value.username);
  }

  function close(): void {
    user.cancel();
    onClose();
  }

  return (
    <FormDialog title={t("users.add")} action={t("common.save")} onSubmit={save} reload={onChanged} onClose={close}>
      <UserFields details={user.value} set={user.set} channels={channels} whose="new" />
    </FormDialog>
  );
}

function EditUser({ session, user: { id }, channels, onClose, onChanged }: Props & { user: User }) {
  const review = useReview();
  const user = useVersioned<Details>({
    name: userDraft(id),
    load: () => session.request("GET /admin/users/{id}", { id }),
    save(edited, attempt): Promise<void> {
      const details = toRequest(edited, user.stored?.mail);
      return review.guard(
        (options) =>
          session.request("POST /admin/users/{id}/consequences", { id, body: { action: "edit", details } }, options),
        (query) => session.request("PUT /admin/users/{id}", { id, query, body: details }, attempt),
        attempt.signal,
      );
    },
  });

  function set(change: Partial<Details>): void {
    review.show(undefined);
    user.set(change);
  }

  function close(): void {
    user.discard();
    onClose();
  }

  function show(value: unknown, [field]: Path): string | undefined {
    if (field === "role") return lookUp(`role.${value}`);
    return field === "channel_ids" ? localized(channels.find(({ id }) => id === value)?.name) || "…" : undefined;
  }

  return (
    <FormDialog
      title={t("users.edit")}
      action={t("common.save")}
      disabled={!user.value}
      onSubmit={(attempt) => user.submit(attempt).then(() => onChanged())}
      reload={onChanged}
      onClose={close}
    >
      <Await loaded={user.loaded}>
        {(details) => (
          <UserFields details={details} set={set} channels={channels} whose={id === session.userID ? "own" : "other"} />
        )}
      </Await>
      <Meanwhile of={user} name={([field = ""]) => t(LABELS[field] ?? "users.edit")} show={show} />
      <Consequences review={review} />
    </FormDialog>
  );
}

/** Edits a user, or adds one. */
export function UserDialog({ user, ...props }: Props & { user: User | undefined }) {
  return user ? <EditUser {...props} user={user} /> : <AddUser {...props} />;
}
