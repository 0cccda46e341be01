// Words the parts of a questionnaire, for notices about them.

import type { Question, Questionnaire, Step } from "../../../api/types";
import { isRecord } from "../../../crypto/kinds";
import { localized, lookUp, t } from "../../../i18n";
import { nameInLanguage } from "../Meanwhile";
import { ORDER, type Path, valueAt } from "../merge";
import type { Versioned } from "../versioned";
import type { DeadCondition } from "./conditions";

const LISTS = ["steps", "questions", "options"];

export const nameOfQuestion = ({ label }: Pick<Question, "label">, language?: string) =>
  localized(label, language) || t("builder.newQuestion");

export function nameOfPart(part: Step | Question, { steps }: Questionnaire): string {
  if ("label" in part) return nameOfQuestion(part);
  const number = steps.findIndex(({ id }) => id === part.id) + 1;
  return number > 0 ? t("builder.step", { number }) : localized(part.title) || t("builder.removedStep");
}

export const whyDead = ({ reason, about }: DeadCondition) =>
  t(`builder.dead.${reason}`, { question: about ? nameOfQuestion(about) : "" });

/** Returns what Meanwhile needs in order to word changes to a questionnaire. */
export function wordChanges({
  value,
  stored,
  changes,
}: Pick<Versioned<Questionnaire>, "value" | "stored" | "changes">) {
  function nameAt(path: Path): string {
    const removed = changes.find((change) => String(change.path) === String(path))?.before;
    const part = valueAt(value, path) ?? valueAt(stored, path) ?? removed;
    return isRecord(part) && value ? nameOfPart(part as unknown as Step | Question, value) : "";
  }

  function name(path: Path): string {
    // A path has a list's name and an id for each level, and then perhaps a field and its language.
    let depth = 0;
    while (LISTS.includes(path[depth] ?? "") && path[depth + 1] !== ORDER) depth += 2;
    const [field, tag] = path.slice(depth);
    const parts = Array.from({ length: depth / 2 }, (_, level) => nameAt(path.slice(0, 2 * level + 2)));
    const isText = ["label", "hint", "title", "description"].includes(field ?? "");
    const fieldName = field && field !== "label" ? lookUp(`builder.${field}`) : undefined;
    return nameInLanguage([...parts, fieldName].filter(Boolean).join(" › "), isText ? tag : undefined);
  }

  function show(part: unknown, path: Path): string | undefined {
    if (path[0] === "deleted") return t("builder.deletedHint");
    if (path.at(-1) === ORDER) return nameAt([...path.slice(0, -1), String(part)]);
    if (path.at(-1) === "type") return lookUp(`type.${part}`);
    return isRecord(part) && "id" in part ? t("builder.present") : undefined;
  }

  return { name, show };
}
