import type { IconNode } from "lucide";
import { createElement } from "preact";

/** Decorates a word, and never stands in for one. With mirrored, it turns round on a right-to-left page. */
export function Icon({ of, mirrored }: { of: IconNode; mirrored?: boolean }) {
  return (
    <svg class={mirrored ? "icon mirrored" : "icon"} viewBox="0 0 24 24" aria-hidden="true">
      {of.map(([tag, attributes]) => createElement(tag, attributes))}
    </svg>
  );
}
