import { t } from "../../../i18n";
import { Notice } from "../../../ui/feedback";
import { TaskButton } from "../../../ui/TaskButton";
import { linkTo } from "../../shared/link";
import type { StepProps } from "./Guide";
import { concernsOf, isOpen } from "./state";
import { useKnown } from "./watch";

export function TestStep({ session, state, complete }: StepProps) {
  const [{ proxy = "untested" }] = useKnown(session);
  const hasArrived = state.setup.had_reports;
  return (
    <>
      <ol class="points numbered">
        <li>
          <a href={linkTo("./", { pin: session.rememberedPin })} target="_blank" rel="noreferrer">
            {t("setup.test.open")}
          </a>
        </li>
        <li>{t("setup.test.send")}</li>
        <li>{t("setup.test.answer")}</li>
      </ol>
      {concernsOf(state, proxy).map(({ text }) => (
        <Notice key={text} tone="warning">
          {text}
        </Notice>
      ))}
      {hasArrived ? (
        <Notice tone="success">{t("setup.test.arrived")}</Notice>
      ) : (
        <Notice>{t(isOpen(state) ? "setup.test.waiting" : "setup.test.notOpen")}</Notice>
      )}
      <div class="actions">
        <TaskButton class={hasArrived ? "primary" : undefined} work={complete}>
          {t(hasArrived ? "setup.finish" : "setup.finishUntested")}
        </TaskButton>
      </div>
    </>
  );
}
