import { ChevronDown, Plus } from "lucide";
import { useRef, useState } from "preact/hooks";
import type { Question } from "../../../api/types";
import { localized, t } from "../../../i18n";
import { Choice, FieldGroup, NumberField, Select, TextField } from "../../../ui/fields";
import { useFocusOnAdded } from "../../../ui/focus";
import { Icon } from "../../../ui/Icon";
import { inLanguage } from "../../shared/staff/TextLanguage";
import { EntryButtons, listEditor, TextList } from "../TextList";
import { ConditionEditor } from "./ConditionEditor";
import type { DeadCondition } from "./conditions";
import { nameOfQuestion, whyDead } from "./describe";
import { decidingQuestions, everyQuestion, isChoice, isText, MAX_NESTING, newQuestion, TYPES, withType } from "./model";

interface Context {
  /** The earlier questions that a condition here may depend on. */
  earlier: Question[];
  nesting: number;
  textLanguage: string;
  dead: DeadCondition[];
}

function QuestionEditor({
  question,
  onChange,
  ...context
}: Context & { question: Question; onChange(question: Question): void }) {
  const { type } = question;
  const set = (change: Partial<Question>) => onChange({ ...question, ...change });
  const types = TYPES.filter((offered) => offered !== "group" || context.nesting < MAX_NESTING);
  // Arrow keys pass through other types, which must not cost the options or questions that were typed.
  const ofOtherTypes = useRef(question);

  function changeType(chosen: string): void {
    ofOtherTypes.current = { ...ofOtherTypes.current, ...question };
    const { hint, required, show_if } = question;
    onChange(withType({ ...ofOtherTypes.current, hint, required, show_if }, chosen as Question["type"]));
  }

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
        onChange={changeType}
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
          dead={context.dead.find(({ owner }) => owner.id === question.id)}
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
        const name = nameOfQuestion(question, context.textLanguage);
        const inside = everyQuestion([question]);
        const dead = context.dead.find(({ owner }) => inside.some(({ id }) => id === owner.id));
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
                <Icon of={ChevronDown} />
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
            {dead && !open && (
              <p class="field-error">
                {t("builder.neverShown", { name: nameOfQuestion(dead.owner as Question), why: whyDead(dead) })}
              </p>
            )}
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
          <Icon of={Plus} />
          {t(context.nesting > 0 ? "builder.addToGroup" : "builder.addQuestion")}
        </button>
      </div>
    </div>
  );
}
