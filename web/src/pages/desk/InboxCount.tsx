import type { PageProps } from "../shared/staff/views";
import { Waiting } from "../shared/staff/Waiting";

export function InboxCount(_props: PageProps) {
  return <Waiting count={0} />;
}
