import { Link2 } from "lucide";
import { useState } from "preact/hooks";
import { t } from "../../../i18n";
import { Dialog } from "../../../ui/dialog";
import { flash } from "../../../ui/flash";
import { Icon } from "../../../ui/Icon";
import { linkToView } from "../../shared/staff/address";
import type { View } from "../../shared/staff/views";

/** Copies a report's address, or shows it where the browser has no clipboard to offer. */
export function CopyLink({ view }: { view: View }) {
  const [shown, setShown] = useState(false);
  const link = linkToView(view);

  async function copy() {
    try {
      await navigator.clipboard.writeText(link);
      flash(`${t("report.linkCopied")} ${t("report.linkHint")}`);
    } catch {
      setShown(true);
    }
  }

  return (
    <>
      <button type="button" class="quiet" onClick={copy}>
        <Icon of={Link2} />
        {t("report.copyLink")}
      </button>
      {shown && (
        <Dialog title={t("report.copyLink")} onClose={() => setShown(false)}>
          <p class="secret report-link" dir="ltr" translate={false}>
            {link}
          </p>
          <p>{t("report.linkHint")}</p>
          <div class="actions">
            <button type="button" onClick={() => setShown(false)}>
              {t("common.close")}
            </button>
          </div>
        </Dialog>
      )}
    </>
  );
}
