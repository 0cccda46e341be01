// The rules of questionnaires that every client must share. The vectors in protocol/testdata hold them to the Go client's.

import type { Question, Questionnaire, Schemas, Text } from "../api/types";
import type { Sent } from "../crypto/format";
import type { Vault } from "../crypto/vault";
import { Failure } from "../failure";

const MAX_LANGUAGES_SIZE = 64;

type Condition = Schemas["Condition"] | undefined;

/** The answers so far that a condition can depend on, by question id. */
export type Earlier = Map<string, unknown>;

/** Reports whether a step or question with this condition, or with none, is on show. */
export function holds(condition: Condition, earlier: Earlier): boolean {
  const isChosen = ({ question, option }: Schemas["Choice"]) => [earlier.get(question)].flat().includes(option ?? true);
  return !condition || (condition.all ? condition.choices.every(isChosen) : condition.choices.some(isChosen));
}

/** Returns a text's entries in some languages. If it has none of them, that is its English, or else all of it. */
function entriesIn(text: Text | undefined, languages: string): [string, string][] {
  const all = Object.entries(text ?? {}).sort(([a], [b]) => (a < b ? -1 : 1));
  const choices = (languages ? [languages.split(","), ["en"]] : []).map((wanted) =>
    all.filter(([tag]) => wanted.includes(String(tag.split("-")[0]))),
  );
  return choices.find((entries) => entries.some(([, words]) => words)) ?? all;
}

/** Returns the digest of all that gives the answers their meaning, in some languages or for "" in all. */
export function digestOf(vault: Pick<Vault, "call">, { steps }: Questionnaire, languages = ""): Promise<string> {
  const counted = <T>(list: T[] | undefined, fields: (entry: T) => unknown[]) => [
    list?.length ?? 0,
    list?.map(fields) ?? [],
  ];
  const text = (words?: Text) => counted(entriesIn(words, languages), (entry) => entry);
  const condition = (showIf: Condition) => [
    showIf?.all === true,
    counted(showIf?.choices, ({ question, option = "" }) => [question, option]),
  ];
  const question = (one: Question): unknown[] => [
    [one.id, one.type, one.repeatable === true, text(one.label), text(one.hint), condition(one.show_if)],
    counted(one.options, ({ id, label }) => [id, text(label)]),
    counted(one.questions, question),
  ];
  const fields: unknown[] = counted(steps, (step) => [
    [text(step.title), text(step.description), condition(step.show_if)],
    counted(step.questions, question),
  ]);
  const encoder = new TextEncoder();
  const framed = fields.flat(Infinity).map((field) => `${encoder.encode(String(field)).length}:${field}`);
  return vault.call("sha256", encoder.encode(framed.join("")));
}

/** Reports whether these are the questions that a whistleblower signed. */
export async function wasAnswered(vault: Vault, questionnaire: Questionnaire, sent: Sent): Promise<boolean> {
  // The list is gone through for every text, and a hostile whistleblower chooses it.
  if ((sent.shown_languages?.length ?? 0) > MAX_LANGUAGES_SIZE) return false;
  const matches = async (digest?: string, languages?: string) =>
    !digest || digest === (await digestOf(vault, questionnaire, languages ?? ""));
  try {
    return (await matches(sent.questionnaire_sha256)) && (await matches(sent.shown_sha256, sent.shown_languages));
  } catch (error) {
    // A questionnaire of the wrong shape is not the one that was answered.
    if (error instanceof Failure) throw error;
    return false;
  }
}
