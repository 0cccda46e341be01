import type { Question } from "../api/types";
import { localized } from "../i18n";
import { FilePicker } from "../report/FilePicker";
import type { Uploads } from "../report/uploads";
import { FieldGroup, Radios, TextField } from "../ui/fields";

interface Props {
  question: Question;
  value: string;
  onChange(value: string): void;
  error: string | undefined;
  uploads: Uploads;
}

export function QuestionField({ question, value, onChange, error, uploads }: Props) {
  const texts = {
    label: localized(question.label),
    hint: localized(question.hint),
    optional: !question.required,
    error,
  };
  switch (question.type) {
    case "files":
      return (
        <FieldGroup {...texts}>
          <FilePicker uploads={uploads} question={question.id} />
        </FieldGroup>
      );
    case "single_choice": {
      const options = (question.options ?? []).map(({ id, label }) => ({ id, label: localized(label) }));
      return <Radios {...texts} options={options} value={value} onChange={onChange} />;
    }
    default:
      return (
        <TextField {...texts} rows={question.type === "long_text" ? 8 : undefined} value={value} onChange={onChange} />
      );
  }
}
