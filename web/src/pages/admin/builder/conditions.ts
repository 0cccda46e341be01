// Finds the conditions that no whistleblower's answers could meet. The server accepts those that only contradict
// themselves, since earlier releases stored them.

import type { Question, Questionnaire, Schemas, Step } from "../../../api/types";
import { everyQuestion, isChoice } from "./model";

type Choice = Schemas["Choice"];
type Condition = Schemas["Condition"];

/** Why one of a condition's answers cannot be given before it. */
type Missing = "questionRemoved" | "optionRemoved" | "otherType" | "later" | "repeated";

export interface DeadCondition {
  /** The step or question that would never be shown. */
  owner: Step | Question;
  reason: Missing | "twoOptions" | "contradiction";
  /** The question that the reason is about, if it has one and that still exists. */
  about?: Question;
}

/** How many answers the search may try for one condition. If that does not settle it, the condition passes. */
const MAX_TRIES = 2000;

interface Asked {
  question: Question;
  /** All that must hold for it to be shown: its step's, its groups' and its own condition. */
  needs: Condition[];
}

function mismatchOf({ option }: Choice, { type, options = [] }: Question): Missing | undefined {
  if (option ? !isChoice(type) : type !== "consent") return "otherType";
  return option && !options.some(({ id }) => id === option) ? "optionRemoved" : undefined;
}

/** Searches for answers that meet all the conditions. Only a single choice can rule another answer out. */
function canAllHold(conditions: Condition[], asked: Map<string, Asked>): boolean {
  let tries = 0;

  function meet([next, ...rest]: Condition[], given: Choice[]): boolean {
    if (!next || tries > MAX_TRIES) return true;
    const isGiven = ({ question, option }: Choice) =>
      given.some((other) => other.question === question && other.option === option);
    if (next.all) return meet([...next.choices.map((choice) => ({ choices: [choice] })), ...rest], given);
    tries++;
    if (next.choices.some(isGiven)) return meet(rest, given);
    return next.choices.some((choice) => {
      const { question, needs } = asked.get(choice.question) as Asked;
      const isAnswered = given.some((other) => other.question === question.id);
      if (isAnswered && question.type === "single_choice") return false;
      return meet(isAnswered ? rest : [...needs, ...rest], [...given, choice]);
    });
  }

  return meet(conditions, []);
}

/** Lists causes only, and not what is hidden because something else is. */
export function deadConditions({ steps }: Questionnaire): DeadCondition[] {
  const all = new Map(steps.flatMap(({ questions }) => everyQuestion(questions)).map((one) => [one.id, one]));
  const asked = new Map<string, Asked>();
  const dead: DeadCondition[] = [];

  function faultOf(condition: Condition, around: Condition[], usable: Set<string>) {
    for (const choice of condition.choices) {
      const about = all.get(choice.question);
      if (!about) return { reason: "questionRemoved" } as const;
      const mismatch = mismatchOf(choice, about);
      if (mismatch) return { reason: mismatch, about };
      if (!usable.has(about.id)) return { reason: asked.has(about.id) ? "repeated" : "later", about } as const;
    }
    const isRival = (one: Choice, other: Choice) => one.question === other.question && one.option !== other.option;
    const twice = condition.choices.find(
      (one) =>
        condition.all &&
        all.get(one.question)?.type === "single_choice" &&
        condition.choices.some((other) => isRival(one, other)),
    );
    if (twice) return { reason: "twoOptions", about: all.get(twice.question) } as const;
    return canAllHold([condition, ...around], asked) ? undefined : ({ reason: "contradiction" } as const);
  }

  /** Returns the conditions under which the owner is shown, without its own if that is dead. */
  function check(owner: Step | Question, around: Condition[], usable: Set<string>): Condition[] {
    if (!owner.show_if) return around;
    const fault = faultOf(owner.show_if, around, usable);
    if (fault) dead.push({ owner, ...fault });
    return fault ? around : [...around, owner.show_if];
  }

  function checkAll(questions: Question[], around: Condition[], usable: Set<string>): void {
    for (const question of questions) {
      const needs = check(question, around, usable);
      asked.set(question.id, { question, needs });
      usable.add(question.id);
      checkAll(question.questions ?? [], needs, question.repeatable ? new Set(usable) : usable);
    }
  }

  const usable = new Set<string>();
  for (const step of steps) checkAll(step.questions, check(step, [], usable), usable);
  return dead;
}
