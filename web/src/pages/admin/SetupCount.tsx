import { useEffect } from "preact/hooks";
import { IN_BACKGROUND } from "../../api/request";
import { usePolling } from "../../ui/polling";
import { linkedView } from "../shared/link";
import { viewAt } from "../shared/staff/address";
import type { PageProps } from "../shared/staff/views";
import { Waiting } from "../shared/staff/Waiting";
import { concernsOf, loadState } from "./setup/state";
import { useKnown } from "./setup/watch";

/** How many things the overview would list as wrong. */
export function SetupCount({ session, site }: PageProps) {
  const [{ state, proxy = "untested" }, learn] = useKnown(session);
  const { page = "setup" } = viewAt(linkedView());

  async function check(): Promise<void> {
    if (page !== "setup") learn({ state: await loadState(session, IN_BACKGROUND) });
  }

  // A failure leaves the count as it was. The overview says what went wrong.
  useEffect(() => void check().catch(() => {}), [page, site.signed_list?.signature]);
  usePolling(check);
  return <Waiting count={state && concernsOf(state, proxy).length} />;
}
