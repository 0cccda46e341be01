import type { Attempt } from "../../api/attempt";
import { serverTime } from "../../api/site";
import type { Session } from "../../client/session";
import type { Bytes } from "../../crypto/format";
import { t } from "../../i18n";
import { FileButton } from "../../ui/FileButton";
import { Await, ErrorNotice } from "../../ui/feedback";
import { useLoad } from "../../ui/hooks";
import { useTask } from "../../ui/task";
import { describeKey, loadExternalKey } from "../shared/staff/externalkey";
import { Section } from "../shared/staff/Section";

const MAX_KEY_FILE = 180 << 10;

export function ExternalKeySection({ session, onChanged }: { session: Session; onChanged(): void }) {
  const loaded = useLoad(() => loadExternalKey(session));
  const task = useTask();
  const store = (public_key: string, attempt: Attempt) =>
    session.request("PUT /me/external-key", { body: { public_key } }, attempt).finally(loaded.reload).then(onChanged);

  async function add(file: Bytes, attempt: Attempt) {
    await store((await session.vault.call("inspectExternalKey", file, serverTime())).armored, attempt);
  }

  return (
    <Section title={t("externalKey.title")} lead={t("externalKey.lead")}>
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
                <button type="button" onClick={() => task.run((attempt) => store("", attempt))}>
                  {t("common.remove")}
                </button>
              )}
            </div>
          </>
        )}
      </Await>
    </Section>
  );
}
