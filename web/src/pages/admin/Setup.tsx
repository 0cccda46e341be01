import "../../ui/styles/setup.css";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import { IN_BACKGROUND } from "../../api/request";
import { t } from "../../i18n";
import { Await } from "../../ui/feedback";
import { useLoad } from "../../ui/hooks";
import { usePolling } from "../../ui/polling";
import { PageHeading } from "../shared/staff/PageHeading";
import type { PageProps } from "../shared/staff/views";
import { Guide, nextStep, STEPS } from "./setup/Guide";
import { Overview } from "./setup/Overview";
import { isStarting, loadState, type SiteState } from "./setup/state";
import { useKnown } from "./setup/watch";

/** An admin's first page: the guide through a first start, and afterwards the overview. */
export function Setup(props: PageProps) {
  const { session, reloadSite, part, go } = props;
  const [, learn] = useKnown(session);
  const loaded = useLoad((): Promise<SiteState> => loadState(session, loaded.value && IN_BACKGROUND));
  const state = loaded.value;
  // A new try clears the error, but what is on show stays as old as it was.
  const outdated = useRef<SiteState | undefined>(undefined);
  if (loaded.error !== undefined) outdated.current = state;
  useEffect(() => void reloadSite(), []);
  usePolling(loaded.reload);
  useLayoutEffect(() => state && learn({ state }), [state]);

  // The address names the step, so that a colleague's progress does not move the page.
  const resumed = !part && state && isStarting(state) ? nextStep(state) : undefined;
  useLayoutEffect(() => resumed && go({ page: "setup", part: resumed }, "replace"), [resumed]);

  const step = STEPS.find((name) => name === part) ?? resumed;
  return (
    <>
      <PageHeading title={t(step ? "setup.title" : "nav.setup")} lead={state && !step && t("setup.lead")} />
      <Await loaded={loaded}>
        {(state) =>
          step ? (
            <Guide {...props} state={state} reload={loaded.reload} step={step} />
          ) : (
            <Overview {...props} state={state} isCurrent={state !== outdated.current} />
          )
        }
      </Await>
    </>
  );
}
