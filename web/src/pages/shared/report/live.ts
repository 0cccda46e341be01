// Keeps an open report up to date.

import { useEffect, useRef, useState } from "preact/hooks";
import { IN_BACKGROUND, type Options } from "../../../api/request";
import type { VerifiedReport } from "../../../client/report";
import { Failure, hasCode } from "../../../failure";
import type { Loaded } from "../../../ui/hooks";
import { usePolling } from "../../../ui/polling";

interface State {
  value?: VerifiedReport;
  error?: unknown;
}

/** A dialog names the people whom its action reaches, so the report must not change behind it unasked. */
const isDialogOpen = () => document.querySelector("dialog[open]") !== null;

/** Loads a report, and again whenever a poll finds that it has changed. */
export function useLiveReport(load: (options?: Options) => Promise<VerifiedReport>) {
  const [state, setState] = useState<State>({});
  // Only the load that began last may show its outcome.
  const latest = useRef({ load, state, round: 0, isLoading: false }).current;
  Object.assign(latest, { load, state });

  async function reload(): Promise<void> {
    const round = ++latest.round;
    latest.isLoading = true;
    setState(({ value }) => ({ value }));
    const outcome: State = await latest.load().then(
      (value) => ({ value }),
      (error: unknown) =>
        hasCode(error, "not_found") ? { value: undefined, error: new Failure("report_gone") } : { error },
    );
    if (round !== latest.round) return;
    latest.isLoading = false;
    setState(({ value }) => ({ value, ...outcome }));
  }

  async function poll(): Promise<void> {
    const { value: shown, error } = latest.state;
    if (!shown || latest.isLoading || isDialogOpen()) return;
    const round = ++latest.round;
    const mayShow = () => round === latest.round && !isDialogOpen();
    try {
      if (error === undefined && !(await shown.hasChanged(IN_BACKGROUND))) return;
      const value = await latest.load(IN_BACKGROUND);
      if (mayShow()) setState({ value });
    } catch (failure) {
      if (hasCode(failure, "not_found") && mayShow()) setState({ error: new Failure("report_gone") });
    }
  }

  useEffect(() => void reload(), []);
  usePolling(poll);
  const loaded: Loaded<VerifiedReport> = { value: state.value, error: state.error, reload };
  return { loaded, poll };
}
