import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Questionnaire, Step } from "../../../api/types";
import { t } from "../../../i18n";
import { Await, Notice } from "../../../ui/feedback";
import { Form, Submit, TextField } from "../../../ui/fields";
import { useLoad, useTask } from "../../../ui/hooks";
import { Card, Title } from "../../../ui/layout";
import { ask, type Values } from "../../shared/questionnaire/answers";
import { Steps } from "../../shared/questionnaire/Steps";
import { inLanguage, TextLanguage, useTextLanguage } from "../../shared/staff/TextLanguage";
import type { PageProps } from "../../shared/staff/views";
import { useDraft } from "../draft";
import { EntryButtons, listEditor } from "../TextList";
import { ConditionEditor } from "./ConditionEditor";
import { decidingQuestions, newStep, rewriteTexts, textsOf } from "./model";
import { QuestionList } from "./QuestionList";

const PreviewHeading = ({ children }: { children: ComponentChildren }) => <h3 class="preview-title">{children}</h3>;

function Preview({ questionnaire, textLanguage }: { questionnaire: Questionnaire; textLanguage: string }) {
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

function StepEditor({
  steps,
  index,
  onChange,
  textLanguage,
}: {
  steps: Step[];
  index: number;
  onChange(steps: Step[]): void;
  textLanguage: string;
}) {
  const step = steps[index] as Step;
  const editor = listEditor(steps, index, onChange);
  const set = (change: Partial<Step>) => editor.replace({ ...step, ...change });
  const earlier = decidingQuestions(steps.slice(0, index).flatMap(({ questions }) => questions));
  const name = t("builder.step", { number: index + 1 });
  return (
    <Card title={name} action={<EntryButtons name={name} editor={editor} />}>
      <TextField
        label={t("builder.title")}
        optional
        {...inLanguage(step.title, (title) => set({ title }), textLanguage)}
      />
      <TextField
        label={t("channels.description")}
        optional
        rows={2}
        {...inLanguage(step.description, (description) => set({ description }), textLanguage)}
      />
      <ConditionEditor condition={step.show_if} earlier={earlier} onChange={(show_if) => set({ show_if })} />
      <QuestionList
        earlier={earlier}
        nesting={0}
        textLanguage={textLanguage}
        questions={step.questions}
        onChange={(questions) => set({ questions })}
      />
    </Card>
  );
}

function Editor({ session, go, id, stored }: PageProps & { id: string; stored: Questionnaire }) {
  const draft = useDraft(session, `questionnaire/${id}`, stored);
  const questionnaire = draft.value;
  const set = (change: Partial<Questionnaire>) => draft.set({ ...questionnaire, ...change });
  const texts = textsOf(questionnaire);
  const [textLanguage, setTextLanguage] = useTextLanguage(texts);
  const task = useTask();

  function leave(): void {
    draft.discard();
    go({ page: "questionnaires" });
  }

  async function save() {
    if (id === "new") await session.request("POST /admin/questionnaires", { body: questionnaire });
    else await session.request("PUT /admin/questionnaires/{id}", { id, body: questionnaire });
    leave();
  }

  const actions = (
    <>
      <Submit task={task}>{t("common.save")}</Submit>
      <button type="button" onClick={leave}>
        {t("builder.discard")}
      </button>
    </>
  );
  return (
    <div class="builder">
      <Form task={task} onSubmit={save} actions={actions}>
        <TextField
          label={t("channels.name")}
          value={questionnaire.name}
          onChange={(name) => set({ name })}
          input={{ required: true, maxLength: 200 }}
        />
        <TextLanguage
          texts={texts}
          value={textLanguage}
          onChange={setTextLanguage}
          onRewrite={(rewrite) => set(rewriteTexts(questionnaire, rewrite))}
        />
        {questionnaire.steps.map((step, index, steps) => (
          <StepEditor
            key={step.id}
            steps={steps}
            index={index}
            onChange={(changed) => set({ steps: changed })}
            textLanguage={textLanguage}
          />
        ))}
        <button type="button" onClick={() => set({ steps: [...questionnaire.steps, newStep()] })}>
          {t("builder.addStep")}
        </button>
      </Form>
      <Preview questionnaire={questionnaire} textLanguage={textLanguage} />
    </div>
  );
}

export function Builder(props: PageProps & { id: string }) {
  const { session, id } = props;
  const loaded = useLoad(async () =>
    id === "new" ? { name: "", steps: [newStep()] } : session.request("GET /admin/questionnaires/{id}", { id }),
  );
  return (
    <>
      <Title>{t(id === "new" ? "questionnaires.add" : "builder.edit")}</Title>
      <Await loaded={loaded}>{(stored) => <Editor {...props} stored={stored} />}</Await>
    </>
  );
}
