// Every change to a user or a channel passes here, so that none goes ahead with consequences that were not shown.

import { useState } from "preact/hooks";
import type { Options } from "../../../api/request";
import type { Schemas, Text } from "../../../api/types";
import { Failure, hasCode } from "../../../failure";
import { localized, type MessageKey, t } from "../../../i18n";
import { Notice } from "../../../ui/feedback";
import { Choice } from "../../../ui/fields";

export type Found = Schemas["Consequences"];

/** Asks the server what a change would do. */
export type Foresee = (options: Pick<Options, "signal"> & { changes: null }) => Promise<Found>;

const counted = (key: MessageKey, count = 0) => (count > 0 ? [t(key, { count })] : []);
const named = (key: MessageKey, names: Text[] = []) => names.map((name) => t(key, { name: localized(name) }));
const stated = (key: MessageKey, applies = false) => (applies ? [t(key)] : []);

/** What cannot be undone, and is therefore accepted with a tick. */
const graveOf = (found: Found) => [
  ...counted("users.lost.reports", found.reports_lost),
  ...counted("users.lost.identities", found.identities_lost),
  ...counted("consequences.reportsDeleted", found.reports_deleted),
  ...counted("consequences.files", found.files_lost),
  ...counted("consequences.unreadMessages", found.unread_messages_lost),
  ...stated("consequences.siteKeyLost", found.site_key_lost),
];

const lossesOf = (found: Found) => [...graveOf(found), ...counted("consequences.messages", found.messages_lost)];

const warningsOf = (found: Found) => [
  ...counted("consequences.reportsStranded", found.reports_stranded),
  ...counted("consequences.identitiesStranded", found.identities_stranded),
  ...stated("consequences.siteKeyStranded", found.site_key_stranded),
  ...counted("consequences.reportsHastened", found.reports_hastened),
  ...stated("legacy.keptByReset", Boolean(found.reports_exposed)),
  ...named("consequences.unguarded", found.channels_unguarded),
  ...named("consequences.noIdentities", found.channels_without_identity),
  ...named("consequences.closed", found.channels_closed),
  ...stated("consequences.siteClosed", found.site_closed),
];

const isHarmless = (found: Found) => lossesOf(found).length + warningsOf(found).length === 0;

export interface Review {
  shown: Found | undefined;
  accepted: boolean;
  setAccepted(accepted: boolean): void;
  /** With undefined, takes the consequences off the form, since it now describes another change. */
  show(found: Found | undefined): void;
  /** Makes the change if its consequences are on show and accepted, or harmless. Otherwise it shows them, and fails. */
  guard(
    foresee: Foresee,
    change: (query: { consequences: string }) => Promise<unknown>,
    signal: AbortSignal,
  ): Promise<void>;
}

export function useReview(): Review {
  const [shown, show] = useState<Found>();
  const [acceptedVersion, setAcceptedVersion] = useState<string>();
  const accepted = shown !== undefined && acceptedVersion === shown.version;
  return {
    shown,
    accepted,
    setAccepted: (accepted) => setAcceptedVersion(accepted ? shown?.version : undefined),
    show,
    async guard(foresee, change, signal) {
      const found = await foresee({ signal, changes: null });
      if (found.version !== shown?.version && !isHarmless(found)) {
        show(found);
        throw new Failure(shown ? "consequences_changed" : "consequences_unseen");
      }
      if (graveOf(found).length > 0 && !accepted) throw new Failure("confirm_loss");
      try {
        await change({ consequences: found.version });
      } catch (error) {
        if (hasCode(error, "consequences_changed")) show(await foresee({ signal, changes: null }));
        throw error;
      }
    },
  };
}

function List({ title, tone, lines }: { title: string; tone: "danger" | "warning"; lines: string[] }) {
  if (lines.length === 0) return null;
  return (
    <Notice tone={tone}>
      <div class="stack tight">
        <strong>{title}</strong>
        <ul class="points">
          {lines.map((line, index) => (
            <li key={index}>{line}</li>
          ))}
        </ul>
      </div>
    </Notice>
  );
}

function acceptanceOf(found: Found): string {
  const isOneLoss = graveOf(found).length === 1;
  if (isOneLoss && found.reports_lost) return t("users.acceptLoss.reports", { count: found.reports_lost });
  if (isOneLoss && found.identities_lost) return t("users.acceptLoss.identities", { count: found.identities_lost });
  return t("consequences.accept");
}

/** Shows what a change would do, if that is known. */
export function Consequences({ review: { shown, accepted, setAccepted } }: { review: Review }) {
  if (!shown) return null;
  const stillHeld = [
    ...counted("users.shared.reports", shown.reports_left),
    ...counted("users.shared.identities", shown.identities_left),
  ];
  return (
    <div class="consequences stack tight">
      <List title={t("consequences.forGood")} tone="danger" lines={lossesOf(shown)} />
      <List title={t("consequences.other")} tone="warning" lines={warningsOf(shown)} />
      {isHarmless(shown) && <Notice>{[t("users.nothingLost"), ...stillHeld].join(" ")}</Notice>}
      {graveOf(shown).length > 0 && (
        <Choice label={acceptanceOf(shown)} faults={["confirm_loss"]} checked={accepted} onChange={setAccepted} />
      )}
    </div>
  );
}
