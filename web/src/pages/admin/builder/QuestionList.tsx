import { useState } from "preact/hooks";
import type { Question } from "../../../api/types";
import { localized, t } from "../../../i18n";
import { Choice, FieldGroup, NumberField, Select, TextField } from "../../../ui/fields";
import { useFocusOnAdded } from "../../../ui/focus";
import { inLanguage } from "../../shared/staff/TextLanguage";
import { EntryButtons, listEditor, TextList } from "../TextList";
import { ConditionEditor } from "./ConditionEditor";
import { decidingQuestions, isChoice, isText, MAX_NESTING, newQuestion, TYPES, withType } from "./model";

interface Context {
  /** The earlier questions that a condition here may depend on. */
  earlier: Question[];
  nesting: number;
  textLanguage: string;
}

function QuestionEditor({
  question,
  onChange,
  ...context
}: Context & { question: Question; onChange(question: Question): void }) {
  const { type } = question;
  const set = (change: Partial<Question>) => onChange({ ...question, ...change });
  const types = TYPES.filter((offered) => offered !== "group" || context.nesting < MAX_NESTING);
  const length = (name: "min_length" | "max_length") => (
    <NumberField
      label={t(`builder.${name}`)}
      optional
      max={100_000}
      value={question[name]}
      onChange={(value) => set({ [name]: value })}
    />
  );
  return (
    <div class="stack">
      <TextField
        label={t("builder.label")}
        {...inLanguage(question.label, (label) => set({ label }), context.textLanguage)}
      />
      <Select
        label={t("builder.type")}
        options={types.map((id) => ({ id, label: t(`type.${id}`) }))}
        value={type}
        onChange={(chosen) => onChange(withType(question, chosen as Question["type"]))}
      />
      <TextField
        label={t("builder.hint")}
        optional
        rows={2}
        {...inLanguage(question.hint, (hint) => set({ hint }), context.textLanguage)}
      />
      {isText(type) && (
        <div class="pair">
          {length("min_length")}
          {length("max_length")}
        </div>
      )}
      {isChoice(type) && (
        <FieldGroup label={t("builder.options")}>
          <TextList
            entries={question.options ?? []}
            onChange={(options) => set({ options })}
            nameOf={(number) => t("builder.option", { number })}
            addLabel={t("builder.addOption")}
            textLanguage={context.textLanguage}
          />
        </FieldGroup>
      )}
      <div>
        <Choice
          label={t("builder.required")}
          checked={question.required ?? false}
          onChange={(required) => set({ required })}
        />
        {type === "group" && (
          <Choice
            label={t("builder.repeatable")}
            checked={question.repeatable ?? false}
            onChange={(repeatable) => set({ repeatable })}
          />
        )}
        <ConditionEditor
          condition={question.show_if}
          earlier={context.earlier}
          onChange={(show_if) => set({ show_if })}
        />
      </div>
      {type === "group" && (
        <QuestionList
          {...context}
          nesting={context.nesting + 1}
          questions={question.questions ?? []}
          onChange={(questions) => set({ questions })}
        />
      )}
    </div>
  );
}

/** Edits the questions of a step or group, one at a time. */
export function QuestionList({
  questions,
  onChange,
  ...context
}: Context & { questions: Question[]; onChange(questions: Question[]): void }) {
  const [openID, setOpenID] = useState(questions.find(({ label }) => !localized(label))?.id);

  function add(): void {
    const question = newQuestion();
    onChange([...questions, question]);
    setOpenID(question.id);
  }

  return (
    <div ref={useFocusOnAdded(questions.length)} class="stack tight">
      {questions.map((question, index) => {
        const editor = listEditor(questions, index, onChange);
        const name = localized(question.label, context.textLanguage) || t("builder.newQuestion");
        const open = question.id === openID;
        return (
          <div key={question.id} class="question">
            <div class="actions unwrapped">
              <button
                type="button"
                class="tile"
                aria-expanded={open}
                onClick={() => setOpenID(open ? undefined : question.id)}
              >
                <strong>
                  {index + 1}. {name}
                </strong>
                <span class="hint">
                  {[
                    t(`type.${question.type}`),
                    question.required && t("builder.required"),
                    question.show_if && t("builder.isConditional"),
                  ]
                    .filter(Boolean)
                    .join(" · ")}
                </span>
              </button>
              <EntryButtons name={name} editor={editor} />
            </div>
            {open && (
              <QuestionEditor
                {...context}
                earlier={[...context.earlier, ...decidingQuestions(questions.slice(0, index))]}
                question={question}
                onChange={editor.replace}
              />
            )}
          </div>
        );
      })}
      <div class="actions">
        <button type="button" onClick={add}>
          {t(context.nesting > 0 ? "builder.addToGroup" : "builder.addQuestion")}
        </button>
      </div>
    </div>
  );
}
