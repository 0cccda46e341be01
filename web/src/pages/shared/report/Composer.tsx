import { EyeOff, Lock, Users } from "lucide";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Attempt } from "../../../api/attempt";
import { Failure } from "../../../failure";
import { t } from "../../../i18n";
import { formatList, formatNames } from "../../../i18n/format";
import { announce } from "../../../ui/announce";
import { FormDialog } from "../../../ui/dialog";
import { Notice } from "../../../ui/feedback";
import { Form, Submit, TextField } from "../../../ui/fields";
import { Icon } from "../../../ui/Icon";
import { useDraftTask } from "../draftTask";
import { type Destination, destinationsOf, EVERYONE } from "./destinations";
import { FilePicker } from "./FilePicker";
import { useBegun, useReply } from "./reply";
import type { ReportProps } from "./useReport";

const ICONS = { comment: Users, message: Lock, note: EyeOff };

function Editor({ destination, ...props }: ReportProps & { destination: Destination }) {
  const task = useDraftTask(`sending/${destination.key}`);
  // A send that began before this page was opened does not fetch the report for it.
  const beganEarlier = useRef(task.busy).current;
  useEffect(() => {
    if (beganEarlier && !task.busy) props.poll();
  }, [task.busy]);
  // Running it takes away the error that said the outcome was unknown.
  const reply = useReply(props, destination, () => void task.run(async () => announce(t("common.sent"))));
  const { thread, readers, action, closed } = destination;
  const [discarding, setDiscarding] = useState(false);
  const unseen = reply.change?.added ?? [];

  async function send(attempt: Attempt): Promise<void> {
    if (!reply.canSend) throw new Failure("nothing_to_send");
    try {
      await reply.send(attempt);
    } catch (error) {
      props.poll();
      throw error;
    }
    announce(t("common.sent"));
    // Nothing is left to cancel, so the task does not wait for this.
    void props.reload();
  }

  async function discard(): Promise<void> {
    task.cancel();
    reply.discard();
  }

  const field = (
    <TextField
      label={t(`thread.write.${thread.kind}`)}
      hint={closed ? undefined : readers}
      faults={["nothing_to_send"]}
      rows={4}
      value={reply.text}
      onChange={reply.setText}
    />
  );
  if (closed) {
    return (
      <>
        <Notice>{closed}</Notice>
        {reply.held && field}
        {reply.held && (
          <div class="actions">
            <button type="button" onClick={() => setDiscarding(true)}>
              {t("thread.discard")}
            </button>
          </div>
        )}
        {discarding && (
          <FormDialog
            title={destination.title}
            action={t("thread.discard")}
            danger
            onSubmit={discard}
            onClose={() => setDiscarding(false)}
          >
            <p>{t("draft.losesAll")}</p>
          </FormDialog>
        )}
      </>
    );
  }
  return (
    <Form
      task={task}
      onSubmit={send}
      cancellable
      actions={<Submit task={task}>{task.busy ? t("common.sending") : action}</Submit>}
    >
      {field}
      {reply.uploads && <FilePicker uploads={reply.uploads} compact />}
      {thread.kind === "message" && (
        <p class="hint">
          {t("thread.filesGoToEveryone", {
            title: destinationsOf(props.report).find(({ key }) => key === EVERYONE)?.title ?? "",
          })}
        </p>
      )}
      {unseen.length > 0 && <Notice tone="warning">{t("readers.since", { names: formatNames(unseen) })}</Notice>}
    </Form>
  );
}

/** Sends a text, with files if it is for everyone, to the destination that is chosen. */
export function Composer({
  picked,
  choose,
  ...props
}: ReportProps & { picked: string | undefined; choose(key: string): void }) {
  const unsent = Object.keys(useBegun().value);
  // Until the person picks one, it is where they last began to write.
  const [first] = useState(unsent.at(-1) ?? EVERYONE);
  const chosen = picked ?? first;
  const destinations = destinationsOf(props.report, [chosen, ...unsent]);
  const destination = destinations.find(({ key }) => key === chosen);
  const elsewhere = destinations.filter(({ key }) => key !== chosen && unsent.includes(key));
  return (
    <div class={destination?.inside ? "composer inside" : "composer"}>
      <fieldset class="destinations">
        <legend>{t("thread.readers")}</legend>
        {destinations.map(({ key, title, thread }) => (
          <button key={key} type="button" aria-pressed={key === chosen} onClick={() => choose(key)}>
            <Icon of={ICONS[thread.kind]} />
            {title}
          </button>
        ))}
      </fieldset>
      {elsewhere.length > 0 && (
        <p class="hint unsent-elsewhere">
          {t("thread.unsentElsewhere", { titles: formatList(elsewhere.map(({ title }) => title)) })}
        </p>
      )}
      {destination && <Editor key={chosen} {...props} destination={destination} />}
    </div>
  );
}
