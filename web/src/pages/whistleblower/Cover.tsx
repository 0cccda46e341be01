import { useLayoutEffect, useState } from "preact/hooks";
import { t } from "../../i18n";
import { useLeaveWarning } from "../../ui/hooks";
import { watchIdle } from "../../ui/idle";
import { Title } from "../../ui/layout";

/** Returns whether the page is to be covered, since nobody has touched it while it showed a secret, and a way to end that. */
export function useCover(showsSecret: boolean): [boolean, () => void] {
  const [covered, setCovered] = useState(false);
  useLayoutEffect(
    () => (showsSecret && !covered ? watchIdle(() => setCovered(true), { harmless: true }) : undefined),
    [showsSecret, covered],
  );
  useLeaveWarning(covered);
  return [covered, () => setCovered(false)];
}

/** Stands in for a draft or a receipt. Their owner has no password, so it keeps out only a passing glance. */
export function Cover({ onUncover }: { onUncover(): void }) {
  return (
    <div class="report-form stack">
      <Title>{t("cover.title")}</Title>
      <p>{t("cover.text")}</p>
      <div class="actions">
        <button type="button" class="primary" onClick={onUncover}>
          {t("cover.uncover")}
        </button>
      </div>
    </div>
  );
}
