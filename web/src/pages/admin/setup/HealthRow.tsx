import type { ComponentChildren } from "preact";
import { t } from "../../../i18n";
import { Badge } from "../../../ui/feedback";

const TONES = { ok: "success", warning: "warning", failing: "danger", untested: "info", off: undefined } as const;

interface Props {
  title: string;
  state: keyof typeof TONES;
  children: ComponentChildren;
}

/** The state of one part. Its explanation gets the whole width, since a phone has little. */
export function HealthRow({ title, state, children }: Props) {
  return (
    <li class="part-health">
      <strong class="grow">{title}</strong>
      <Badge tone={TONES[state]}>{t(`health.state.${state}`)}</Badge>
      <div class="stack tight">{children}</div>
    </li>
  );
}
