import { serverTime } from "../../api/site";
import type { Session } from "../../client/session";
import type { Bytes } from "../../crypto/format";
import { t } from "../../i18n";
import { FileButton } from "../../ui/FileButton";
import { Await, ErrorNotice } from "../../ui/feedback";
import { useLoad, useTask } from "../../ui/hooks";
import { Card } from "../../ui/layout";
import { describeKey, loadExternalKey } from "../shared/staff/externalkey";

const MAX_KEY_FILE = 180 << 10;

export function ExternalKeyCard({ session, onChanged }: { session: Session; onChanged(): void }) {
  const loaded = useLoad(() => loadExternalKey(session));
  const task = useTask();
  const store = (public_key: string) =>
    session.request("PUT /me/external-key", { body: { public_key } }).then(loaded.reload).then(onChanged);

  async function add(file: Bytes) {
    await store((await session.vault.call("inspectExternalKey", file, serverTime())).armored);
  }

  return (
    <Card title={t("externalKey.title")}>
      <p>{t("externalKey.lead")}</p>
      <Await loaded={loaded}>
        {({ key, problem }) => (
          <>
            {key && (
              <code class="secret" dir="ltr">
                {describeKey(key)}
              </code>
            )}
            <ErrorNotice error={task.error ?? problem} />
            <div class="actions">
              <FileButton label={t("externalKey.choose")} task={task} maxSize={MAX_KEY_FILE} onFile={add} />
              {Boolean(key || problem) && (
                <button type="button" onClick={() => task.run(() => store(""))}>
                  {t("common.remove")}
                </button>
              )}
            </div>
          </>
        )}
      </Await>
    </Card>
  );
}
