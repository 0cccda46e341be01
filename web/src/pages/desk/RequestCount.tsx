import { useEffect, useState } from "preact/hooks";
import { pendingRequestIDs } from "../../client/custody";
import { usePolling } from "../../ui/polling";
import type { PageProps } from "../shared/staff/views";
import { Waiting } from "../shared/staff/Waiting";

let show = (_count: number) => {};

/** Lets the page of requests keep the menu's count in step with what it lists. */
export const showRequestCount = (count: number) => show(count);

export function RequestCount({ session }: PageProps) {
  const [count, setCount] = useState<number>();
  show = setCount;
  const check = async () => setCount((await pendingRequestIDs(session)).length);
  useEffect(() => void check().catch(() => {}), []);
  usePolling(check);
  return <Waiting count={count} />;
}
