import { CircleCheck, CircleDashed } from "lucide";
import { t } from "../../i18n";
import { Icon } from "../../ui/Icon";

/** Says whether a safeguard is set up. */
export function Status({ on }: { on: boolean }) {
  return (
    <p class={on ? "safeguard on" : "safeguard"}>
      <Icon of={on ? CircleCheck : CircleDashed} /> {t(on ? "account.on" : "account.off")}
    </p>
  );
}
