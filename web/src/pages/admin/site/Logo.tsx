import { useEffect, useState } from "preact/hooks";
import type { Attempt } from "../../../api/attempt";
import type { Bytes } from "../../../crypto/format";
import { Failure } from "../../../failure";
import { t } from "../../../i18n";
import { formatSize } from "../../../i18n/format";
import { FileButton } from "../../../ui/FileButton";
import { ErrorNotice, Notice, Progress } from "../../../ui/feedback";
import { useTask } from "../../../ui/task";
import { logoAddress } from "../../shared/Shell";
import { Section } from "../../shared/staff/Section";
import type { PageProps } from "../../shared/staff/views";

const MAX_SIZE = 1 << 20;
/** A third of all else that a visit loads. */
const HEAVY_SIZE = 40_000;

export function Logo({ session, site, reloadSite }: PageProps) {
  const task = useTask();
  const [uploadedSize, setUploadedSize] = useState(0);
  const query = { version: site.logo_version ?? "none" };
  useEffect(() => void reloadSite(), []);

  async function upload(body: Bytes, attempt: Attempt) {
    // The server looks only at how a file begins.
    const picture = await createImageBitmap(new Blob([body])).catch(() => {
      throw new Failure("not_a_logo");
    });
    picture.close();
    await session.request("PUT /admin/logo", { query, body }, attempt).finally(reloadSite);
    setUploadedSize(body.length);
  }

  async function remove(attempt: Attempt) {
    await session.request("DELETE /admin/logo", { query }, attempt).finally(reloadSite);
    setUploadedSize(0);
  }

  return (
    <Section title={t("site.logo")}>
      <p class="hint">{t("site.logoHint")}</p>
      <div class="actions">
        {site.has_logo && <img class="logo" src={logoAddress(site)} alt={t("site.logo")} />}
        <FileButton label={t("site.uploadLogo")} task={task} maxSize={MAX_SIZE} onFile={upload} />
        {site.has_logo && (
          <button type="button" onClick={() => task.run(remove)}>
            {t("site.removeLogo")}
          </button>
        )}
      </div>
      {task.busy && <Progress label={t("common.working")} />}
      <ErrorNotice error={task.error} />
      {uploadedSize > HEAVY_SIZE && (
        <Notice tone="warning">{t("site.logoHeavy", { size: formatSize(uploadedSize) })}</Notice>
      )}
    </Section>
  );
}
