import type { Attempt } from "../../api/attempt";
import type { AdminChannel, Schemas, User } from "../../api/types";
import type { Session } from "../../client/session";
import { Failure } from "../../failure";
import { t } from "../../i18n";
import { FormDialog } from "../../ui/dialog";
import { Await } from "../../ui/feedback";
import { useLoad } from "../../ui/hooks";
import { nameOfChannelField } from "../shared/staff/subjects";
import { Meanwhile, nameInLanguage } from "./Meanwhile";
import type { Path } from "./merge";
import { ChannelFields } from "./people/ChannelFields";
import { Consequences, useReview } from "./people/Consequences";
import { useCreation } from "./people/creation";
import { useVersioned } from "./versioned";

type Details = Schemas["ChannelDetails"];

interface Props {
  session: Session;
  users: User[];
  onClose(): void;
  /** Is also called if a change may have been made. */
  onChanged(): Promise<void>;
}

const NEW_CHANNEL: Details = {
  name: {},
  recipient_ids: [],
  choose_recipients: true,
  ask_identity: true,
  access_days: 15,
  acknowledge_days: 7,
  feedback_months: 3,
  retention_days: 365,
};

export const channelDraft = (id = "new") => `channel/${id}`;

const useQuestionnaires = (session: Session) =>
  useLoad(async () => (await session.request("GET /admin/questionnaires", {})).questionnaires);

async function loadDetails(session: Session, id: string): Promise<Details> {
  const { channels } = await session.request("GET /admin/channels", {});
  const channel = channels.find((channel) => channel.id === id);
  if (!channel) throw new Failure("not_found");
  const { id: _id, closed_because: _reason, ...details } = channel;
  return details;
}

function AddChannel({ session, users, onClose, onChanged }: Props) {
  const channel = useCreation(channelDraft(), NEW_CHANNEL);
  const questionnaires = useQuestionnaires(session);

  async function save(attempt: Attempt) {
    await channel.submit((body) => session.request("POST /admin/channels", { body }, attempt), attempt);
    void onChanged();
  }

  function close(): void {
    channel.cancel();
    onClose();
  }

  return (
    <FormDialog
      title={t("channels.add")}
      action={t("common.save")}
      wide
      onSubmit={save}
      reload={onChanged}
      onClose={close}
    >
      <ChannelFields details={channel.value} set={channel.set} users={users} questionnaires={questionnaires} />
    </FormDialog>
  );
}

function EditChannel({ session, id, users, onClose, onChanged }: Props & { id: string }) {
  const review = useReview();
  const questionnaires = useQuestionnaires(session);
  const channel = useVersioned<Details>({
    name: channelDraft(id),
    load: () => loadDetails(session, id),
    save: (details, attempt) =>
      review.guard(
        (options) =>
          session.request("POST /admin/channels/{id}/consequences", { id, body: { action: "edit", details } }, options),
        (query) => session.request("PUT /admin/channels/{id}", { id, query, body: details }, attempt),
        attempt.signal,
      ),
  });

  function set(change: Partial<Details>): void {
    review.show(undefined);
    channel.set(change);
  }

  function close(): void {
    channel.discard();
    onClose();
  }

  function show(value: unknown, [field = ""]: Path): string | undefined {
    if (!/_ids?$/.test(field)) return undefined;
    const nameOf = (wanted: unknown) =>
      [...users, ...(questionnaires.value ?? [])].find(({ id }) => id === wanted)?.name ?? "…";
    return Array.isArray(value) ? value.map(nameOf).join(", ") || undefined : value ? nameOf(value) : undefined;
  }

  return (
    <FormDialog
      title={t("channels.edit")}
      action={t("common.save")}
      wide
      disabled={!channel.value}
      onSubmit={(attempt) => channel.submit(attempt).then(onChanged)}
      reload={onChanged}
      onClose={close}
    >
      <Await loaded={channel.loaded}>
        {(details) => <ChannelFields details={details} set={set} users={users} questionnaires={questionnaires} />}
      </Await>
      <Meanwhile
        of={channel}
        name={([field = "", tag]) => nameInLanguage(nameOfChannelField(field), tag)}
        show={show}
      />
      <Consequences review={review} />
    </FormDialog>
  );
}

/** Edits a channel, or adds one. */
export function ChannelDialog({ channel, ...props }: Props & { channel: AdminChannel | undefined }) {
  return channel ? <EditChannel {...props} id={channel.id} /> : <AddChannel {...props} />;
}
