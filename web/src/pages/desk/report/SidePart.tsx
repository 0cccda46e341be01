import type { ComponentChildren } from "preact";
import { Contained } from "../../../ui/feedback";

/** One of the short sections beside a report's tabs. */
export function SidePart({ id, title, children }: { id?: string; title: string; children: ComponentChildren }) {
  return (
    <section class="stack tight">
      <h2 id={id} tabIndex={-1}>
        {title}
      </h2>
      <Contained>{children}</Contained>
    </section>
  );
}
