import type { PageProps } from "../shared/staff/views";
import { Waiting } from "../shared/staff/Waiting";

export function SetupCount(_props: PageProps) {
  return <Waiting count={0} />;
}
