import type { ComponentChildren } from "preact";
import { Title } from "../../../ui/layout";

interface Props {
  title: ComponentChildren;
  /** One sentence on what the page is for. */
  lead?: ComponentChildren;
  /** The page's own actions. */
  children?: ComponentChildren;
}

export function PageHeading({ title, lead, children }: Props) {
  return (
    <div class="page-heading">
      <div class="heading">
        <Title>{title}</Title>
        <div class="actions">{children}</div>
      </div>
      {lead && <p class="lead">{lead}</p>}
    </div>
  );
}
