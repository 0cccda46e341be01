import { useRef } from "preact/hooks";
import type { Channel } from "../../../api/types";
import { t } from "../../../i18n";
import { formatNames } from "../../../i18n/format";
import { Notice } from "../../../ui/feedback";
import { Checkboxes } from "../../../ui/fields";
import type { Readers } from "./choice";

/** Says exactly how a channel's readers differ from those whom the person was shown. */
export function ReadersChanged({ readers, guard }: { readers: Readers; guard: string | undefined }) {
  const { gone, added, leftOut, problem } = readers;
  return (
    <Notice tone="warning">
      <div class="stack tight">
        <strong>{t("error.wrong_readers")}</strong>
        {guard && <strong>{guard}</strong>}
        {Object.entries({ gone, added, leftOut }).map(
          ([change, people]) =>
            people.length > 0 && (
              <p key={change}>{t(`form.changed.${change as "gone"}`, { names: formatNames(people) })}</p>
            ),
        )}
        {problem === "choose_everyone" && <p>{t("error.choose_everyone")}</p>}
      </div>
    </Notice>
  );
}

interface Props {
  channel: Channel;
  readers: Readers;
  /** The part of the catalogue that words it: for the whistleblower, or for a recipient who types the report in. */
  wording: "form" | "enter";
  onChange(wanted: Record<string, boolean>): void;
}

/** Names a report's readers, and lets the person choose where there is a choice or they have left someone out. */
export function ReaderFields({ channel: { recipients, choose_recipients }, readers, wording, onChange }: Props) {
  // A box that has been ticked must stay, so that it can be unticked.
  const hasBoxes = useRef(false);
  hasBoxes.current ||= readers.leftOut.length > 0 || (choose_recipients && recipients.length > 1);
  if (recipients.length === 0) return <p>{t("error.channel_closed")}</p>;
  if (!hasBoxes.current) return <p>{t(`${wording}.readers`, { names: formatNames(recipients) })}</p>;
  return (
    <Checkboxes
      label={t(`${wording}.chooseRecipients`)}
      hint={choose_recipients ? t("form.chooseRecipientsHint") : undefined}
      faults={["choose_recipient", "choose_everyone"]}
      options={recipients.map(({ id, name }) => ({ id, label: name }))}
      value={readers.chosen.map(({ id }) => id)}
      onChange={(ids) => onChange(Object.fromEntries(recipients.map(({ id }) => [id, ids.includes(id)])))}
    />
  );
}
