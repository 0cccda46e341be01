import { useEffect, useState } from "preact/hooks";
import type { StaffSession } from "../../../client/staff/session";
import { t } from "../../../i18n";
import { announce } from "../../../ui/announce";
import { ErrorNotice, Progress } from "../../../ui/feedback";
import { useOwned } from "../../../ui/hooks";
import { useTask } from "../../../ui/task";
import { HealthRow } from "./HealthRow";
import { probeBriefly, probeFully } from "./probe";
import { useKnown } from "./watch";

const STATES = { untested: "untested", files: "ok", all: "ok", noLargest: "warning", noFiles: "failing" } as const;

/** Tor is slow and passes no proxy, and some people pay for each byte. */
const shouldSpareLink = () =>
  location.hostname.endsWith(".onion") || (navigator as { connection?: { saveData?: boolean } }).connection?.saveData;

/** Says whether large requests reach the server. Only a browser outside can tell. */
export function ProxyHealth({ session }: { session: StaffSession }) {
  const task = useTask();
  const [{ proxy }, learn] = useKnown(session);
  const [done, setDone] = useState(0);
  const cancelling = useOwned(
    () => ({ current: new AbortController() }),
    ({ current }) => current.abort(),
  );

  useEffect(() => {
    if (proxy || shouldSpareLink()) return;
    const { signal } = cancelling.current;
    void probeBriefly(session, signal).then((found) => {
      if (!signal.aborted) learn({ proxy: found ?? "untested" });
    });
  }, [session]);

  async function test() {
    cancelling.current.abort();
    cancelling.current = new AbortController();
    setDone(0);
    const found = await probeFully(session, cancelling.current.signal, setDone);
    learn({ proxy: found });
    announce(t(`health.proxy.${found}`));
  }

  const finding = proxy ?? "untested";

  return (
    <HealthRow title={t("health.proxy")} state={STATES[finding]}>
      <div>
        <p class="hint">{t(`health.proxy.${finding}`)}</p>
        {(finding === "noFiles" || finding === "noLargest") && (
          <p class="hint">
            {t("health.proxy.remedy")} <code translate={false}>client_max_body_size 8m;</code>
          </p>
        )}
      </div>
      {task.busy && <Progress label={t("health.proxy.testing")} done={done} />}
      <ErrorNotice error={task.error} />
      <div class="actions">
        <button type="button" onClick={() => (task.busy ? cancelling.current.abort() : task.run(test))}>
          {t(task.busy ? "common.cancel" : "health.proxy.test")}
        </button>
      </div>
    </HealthRow>
  );
}
