import type { ComponentChildren } from "preact";
import { Contained } from "../../../ui/feedback";

interface Props {
  title: ComponentChildren;
  /** What the section is for. On a wide page it stands beside the content, under the title. */
  lead?: ComponentChildren;
  children: ComponentChildren;
}

/** One part of a page of settings. */
export function Section({ title, lead, children }: Props) {
  return (
    <section class="section">
      <div class="stack tight">
        <h2>{title}</h2>
        {lead && <p class="hint">{lead}</p>}
      </div>
      <div class="stack">
        <Contained>{children}</Contained>
      </div>
    </section>
  );
}
