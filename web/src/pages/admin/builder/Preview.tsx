import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Questionnaire } from "../../../api/types";
import { t } from "../../../i18n";
import { Notice } from "../../../ui/feedback";
import { useTask } from "../../../ui/task";
import { ask, type Values } from "../../shared/questionnaire/answers";
import { Steps } from "../../shared/questionnaire/Steps";

const PreviewHeading = ({ children }: { children: ComponentChildren }) => <h3 class="preview-title">{children}</h3>;

export function Preview({ questionnaire, textLanguage }: { questionnaire: Questionnaire; textLanguage: string }) {
  const [values, setValues] = useState<Values>({});
  const [finished, setFinished] = useState<Values>();
  // Files cannot be attached here, so a question that requires them must not hold up the preview.
  const steps = ask(questionnaire, values, "any");
  return (
    <section class="preview stack" aria-label={t("builder.preview")}>
      <h2 class="hint">{t("builder.preview")}</h2>
      <Steps
        steps={steps}
        filling={{
          values,
          set: (path, value) => setValues({ ...values, [path]: value }),
          language: textLanguage,
          uploads: undefined,
        }}
        Heading={PreviewHeading}
        task={useTask()}
        onFinish={async () => setFinished(values)}
        finishLabel={t("builder.tryIt")}
        status={finished === values && <Notice tone="success">{t("builder.previewPassed")}</Notice>}
      />
    </section>
  );
}
