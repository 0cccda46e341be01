import { useEffect } from "preact/hooks";
import { usePolling } from "../../ui/polling";
import type { PageProps } from "../shared/staff/views";
import { Waiting } from "../shared/staff/Waiting";
import { useInbox } from "./inbox/state";

export function InboxCount({ session }: PageProps) {
  const inbox = useInbox(session);
  useEffect(() => void inbox.countUnread().catch(() => {}), [inbox]);
  usePolling(() => inbox.countUnread());
  return <Waiting count={inbox.unread} />;
}
