import { useState } from "preact/hooks";
import type { AdminChannel } from "../../../api/types";
import type { StaffSession } from "../../../client/staff/session";
import { type Candidate, expiryAfter, included, membersOf, publish, type Signing } from "../../../client/staff/signing";
import { localized, t } from "../../../i18n";
import { formatDate, formatList } from "../../../i18n/format";
import { FormDialog } from "../../../ui/dialog";
import { Notice } from "../../../ui/feedback";
import { Choice, Select } from "../../../ui/fields";
import { Facts } from "../../../ui/layout";
import { Code } from "../../shared/staff/Code";

const LIFETIMES = [30, 90, 180, 365];

/** Names a channel's members, and marks those whom the last list did not have there. */
function describeMembers({ current }: Signing, channel: AdminChannel, keys: Candidate[]): string {
  const before = current?.channels.find(({ id }) => id === channel.id);
  const names = (["recipient", "custodian"] as const).flatMap((role) =>
    membersOf(channel, role, keys)
      .filter(({ isNext }) => !isNext)
      .map(({ user, person }) => {
        const name = role === "custodian" ? t("verified.custodian", { name: user.name }) : user.name;
        return current && !before?.[`${role}s`]?.includes(person.fingerprint) ? t("verified.added", { name }) : name;
      }),
  );
  return formatList(names) || t("verified.nobody");
}

interface Props {
  session: StaffSession;
  /** Without a site key in it, the dialog makes a new one. */
  signing: Signing;
  onSigned(): Promise<unknown>;
  onClose(): void;
}

export function SignDialog({ session, signing, onSigned, onClose }: Props) {
  const [ticked, setTicked] = useState<string[]>([]);
  const [days, setDays] = useState(180);
  const keys = included(signing, ticked);
  const waiting = signing.candidates.filter(({ approved }) => !approved);
  const tick = (fingerprint: string) => (on: boolean) =>
    setTicked(on ? [...ticked, fingerprint] : ticked.filter((other) => other !== fingerprint));
  const replacing = signing.hasList && !signing.siteKey;
  return (
    <FormDialog
      title={t(signing.siteKey ? "verified.sign" : replacing ? "verified.replace" : "verified.make")}
      action={t("verified.signAction")}
      danger={replacing}
      onSubmit={(attempt) => publish(session, signing, keys, days, attempt).finally(onSigned)}
      onClose={onClose}
    >
      {!signing.siteKey && (
        <Notice tone="warning">{t(replacing ? "verified.replaceHint" : "verified.makeHint")}</Notice>
      )}
      {waiting.length > 0 && <p>{t("verified.compare")}</p>}
      {waiting.map(({ user, person: { fingerprint }, isNext }) => (
        <div key={fingerprint} class="stack tight">
          <Choice
            label={t(isNext ? "verified.approveNext" : "verified.approve", {
              name: user.name,
              role: t(`role.${user.role}`),
            })}
            checked={ticked.includes(fingerprint)}
            onChange={tick(fingerprint)}
          />
          <Code>{fingerprint}</Code>
        </div>
      ))}
      {keys.map(
        ({ user, formerName, isNext }) =>
          formerName &&
          !isNext && <Notice key={user.id}>{t("verified.renamed", { formerName, name: user.name })}</Notice>,
      )}
      <h3>{t("verified.result")}</h3>
      <Facts
        facts={signing.channels.map((channel) => [localized(channel.name), describeMembers(signing, channel, keys)])}
      />
      <Select
        label={t("verified.until")}
        hint={t("verified.untilHint")}
        options={LIFETIMES.map((count) => ({ id: String(count), label: formatDate(expiryAfter(count)) }))}
        value={String(days)}
        onChange={(chosen) => setDays(Number(chosen) || days)}
      />
    </FormDialog>
  );
}
