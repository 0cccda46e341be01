import { Plus } from "lucide";
import type { Questionnaire, Step } from "../../../api/types";
import type { Session } from "../../../client/session";
import { newID } from "../../../crypto/format";
import { Failure, hasCode } from "../../../failure";
import { t } from "../../../i18n";
import { TextField } from "../../../ui/fields";
import { flash } from "../../../ui/flash";
import { Icon } from "../../../ui/Icon";
import { useDraftTitle } from "../../shared/draft";
import { linkedView } from "../../shared/link";
import { viewAt } from "../../shared/staff/address";
import { PageHeading } from "../../shared/staff/PageHeading";
import { inLanguage, TextLanguage, useTextLanguage } from "../../shared/staff/TextLanguage";
import type { PageProps } from "../../shared/staff/views";
import { SettingsForm } from "../SettingsForm";
import { EntryButtons, listEditor } from "../TextList";
import { type Source, useVersioned } from "../versioned";
import { ConditionEditor } from "./ConditionEditor";
import { type DeadCondition, deadConditions } from "./conditions";
import { nameOfPart, whyDead, wordChanges } from "./describe";
import { decidingQuestions, newStep, rewriteTexts, textsOf } from "./model";
import { Preview } from "./Preview";
import { QuestionList } from "./QuestionList";

interface Edited extends Questionnaire {
  /** A new questionnaire has it from the start, so that it is stored once however often it is saved. */
  id: string;
  /** Set if a colleague has deleted it. Saving then creates it again. */
  deleted?: boolean;
}

const blank = (id: string): Edited => ({ id, name: "", steps: [newStep(`${id}-step`, `${id}-question`)] });

function sourceOf(session: Session, address: string): Source<Edited> {
  const fetch = async (id: string) => ({
    id,
    ...(await session.request("GET /admin/questionnaires/{id}/current", { id })),
  });
  return {
    name: "questionnaire",
    async load(seen) {
      if (!seen) return address === "new" ? blank(newID()) : fetch(address);
      // An earlier save of a new one may have arrived without being confirmed.
      return fetch(seen.id).catch((error) => {
        if (!hasCode(error, "not_found")) throw error;
        return { ...seen, deleted: address !== "new" };
      });
    },
    async save({ id, version, deleted: _, ...questionnaire }, attempt) {
      const [dead] = deadConditions(questionnaire);
      if (dead) {
        const values = { name: nameOfPart(dead.owner, questionnaire), why: whyDead(dead) };
        throw Object.assign(new Failure("dead_condition"), { values });
      }
      if (!version) return session.request("POST /admin/questionnaires", { body: { ...questionnaire, id } }, attempt);
      const body = { ...questionnaire, version };
      return session.request("PUT /admin/questionnaires/{id}", { id, body }, attempt).catch((error) => {
        throw hasCode(error, "not_found") ? new Failure("changed_meanwhile") : error;
      });
    },
  };
}

interface StepProps {
  steps: Step[];
  index: number;
  onChange(steps: Step[]): void;
  textLanguage: string;
  dead: DeadCondition[];
}

function StepEditor({ steps, index, onChange, ...context }: StepProps) {
  const step = steps[index] as Step;
  const editor = listEditor(steps, index, onChange);
  const set = (change: Partial<Step>) => editor.replace({ ...step, ...change });
  const earlier = decidingQuestions(steps.slice(0, index).flatMap(({ questions }) => questions));
  const name = t("builder.step", { number: index + 1 });
  return (
    <section class="builder-step stack">
      <div class="heading">
        <h2>{name}</h2>
        <EntryButtons name={name} editor={editor} />
      </div>
      <TextField
        label={t("builder.title")}
        optional
        {...inLanguage(step.title, (title) => set({ title }), context.textLanguage)}
      />
      <TextField
        label={t("builder.description")}
        optional
        rows={2}
        {...inLanguage(step.description, (description) => set({ description }), context.textLanguage)}
      />
      <ConditionEditor
        condition={step.show_if}
        earlier={earlier}
        dead={context.dead.find(({ owner }) => owner.id === step.id)}
        onChange={(show_if) => set({ show_if })}
      />
      <QuestionList
        {...context}
        earlier={earlier}
        nesting={0}
        questions={step.questions}
        onChange={(questions) => set({ questions })}
      />
    </section>
  );
}

export function Builder({ session, go, id }: PageProps & { id: string }) {
  const settings = useVersioned(sourceOf(session, id));
  const { value, set } = settings;
  const texts = value ? textsOf(value) : [];
  const [textLanguage, setTextLanguage] = useTextLanguage(texts);
  const dead = value ? deadConditions(value) : [];
  const title = t(id === "new" ? "questionnaires.add" : "builder.edit");
  useDraftTitle(value?.name ? `${title}: ${value.name}` : title);
  const leave = () => go({ page: "questionnaires" });

  function saved(): void {
    flash(t("common.saved"));
    // Someone who has gone elsewhere meanwhile is not pulled back.
    if (viewAt(linkedView()).id === id) leave();
  }

  return (
    <>
      <PageHeading title={title} />
      <div class="builder">
        <SettingsForm
          of={settings}
          {...wordChanges(settings)}
          action={t("common.save")}
          leadsOn
          onSaved={saved}
          onDiscarded={leave}
        >
          {(questionnaire) => (
            <>
              <TextField
                label={t("builder.name")}
                hint={t("builder.nameHint")}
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
                  dead={dead}
                />
              ))}
              <div class="builder-step">
                <button type="button" onClick={() => set({ steps: [...questionnaire.steps, newStep()] })}>
                  <Icon of={Plus} />
                  {t("builder.addStep")}
                </button>
              </div>
            </>
          )}
        </SettingsForm>
        {value && <Preview questionnaire={value} textLanguage={textLanguage} />}
      </div>
    </>
  );
}
