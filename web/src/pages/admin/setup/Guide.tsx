import { Check } from "lucide";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Attempt } from "../../../api/attempt";
import { language, t } from "../../../i18n";
import { Icon } from "../../../ui/Icon";
import { linkedView } from "../../shared/link";
import { viewAt } from "../../shared/staff/address";
import type { PageProps } from "../../shared/staff/views";
import { LinkStep } from "./LinkStep";
import { NameStep } from "./NameStep";
import { PeopleStep } from "./PeopleStep";
import { PurposeStep } from "./PurposeStep";
import type { SiteState } from "./state";
import { TestStep } from "./TestStep";

export const STEPS = ["name", "purpose", "people", "link", "test"] as const;

type Step = (typeof STEPS)[number];

const FORMS = { name: NameStep, purpose: PurposeStep, people: PeopleStep, link: LinkStep, test: TestStep };

export const nextStep = ({ setup }: SiteState) => STEPS.find((step) => !setup.done.includes(step));

export interface StepProps extends PageProps {
  state: SiteState;
  reload(): Promise<void>;
  /** Records the step as done, and goes on to the next. */
  complete(attempt: Attempt): Promise<void>;
}

/** The path through a first start. The server knows how far it has come, so any admin can go on with it. */
export function Guide({ step, ...props }: Omit<StepProps, "complete"> & { step: Step }) {
  const { session, state, go, reload } = props;
  const heading = useRef<HTMLHeadingElement>(null);
  const first = useRef<Step | undefined>(step);
  useLayoutEffect(() => {
    // On the first step to be shown, the page's own heading has the focus.
    if (first.current === step) return;
    first.current = undefined;
    heading.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [step]);

  async function complete(attempt: Attempt): Promise<void> {
    await session.request("PUT /admin/setup", { body: { step } }, attempt);
    await reload();
    // Someone who has gone elsewhere meanwhile is not pulled back.
    if (viewAt(linkedView()).part === step) go({ page: "setup", part: STEPS[STEPS.indexOf(step) + 1] ?? "overview" });
  }

  const Form = FORMS[step];
  return (
    <div class="guide">
      <nav aria-label={t("setup.steps")}>
        <ol>
          {STEPS.map((name, index) => {
            const isDone = state.setup.done.includes(name);
            return (
              <li key={name}>
                <span class={isDone ? "mark done" : "mark"} aria-hidden="true">
                  {isDone ? <Icon of={Check} /> : (index + 1).toLocaleString(language)}
                </span>
                <button
                  type="button"
                  class="link"
                  aria-current={name === step ? "step" : undefined}
                  onClick={() => go({ page: "setup", part: name })}
                >
                  {t(`setup.step.${name}`)}
                  {isDone && <span class="unseen"> ({t("setup.done")})</span>}
                </button>
              </li>
            );
          })}
        </ol>
      </nav>
      <section class="stack">
        <div class="stack tight">
          <h2 ref={heading} tabIndex={-1}>
            {t(`setup.ask.${step}`)}
          </h2>
          <p class="lead">{t(`setup.why.${step}`)}</p>
        </div>
        <Form key={step} {...props} complete={complete} />
        <div class="actions">
          <button type="button" class="link hint" onClick={() => go({ page: "setup", part: "overview" })}>
            {t("setup.later")}
          </button>
        </div>
      </section>
    </div>
  );
}
