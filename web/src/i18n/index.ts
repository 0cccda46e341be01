// Every word of the interface comes from a catalogue in i18next's JSON v4 format. The staff pages add theirs to the
// public one, so that a whistleblower never downloads it.

import type { Text } from "../api/types";
import { Failure } from "../failure";
import publicMessages from "./public/en.json";
import type staffMessages from "./staff/en.json";

type WithoutPlural<K> = K extends `${infer Base}_${Intl.LDMLPluralRule}` ? Base : K;
export type MessageKey = WithoutPlural<keyof typeof publicMessages | keyof typeof staffMessages>;

export const language = "en";

const messages = new Map<string, string>(Object.entries(publicMessages));
const pluralRules = new Intl.PluralRules(language);

export function addMessages(more: Record<string, string>): void {
  for (const [key, message] of Object.entries(more)) messages.set(key, message);
}

type Values = Record<string, string | number>;

/** Looks up a message whose key comes from data, and so may not exist. A value named count picks its plural form. */
export function lookUp(key: string, values: Values = {}): string | undefined {
  const form = typeof values.count === "number" ? pluralRules.select(values.count) : "other";
  const message = messages.get(key) ?? messages.get(`${key}_${form}`) ?? messages.get(`${key}_other`);
  return message?.replace(/{{(\w+)}}/g, (_, name: string) => values[name]?.toLocaleString(language) ?? "");
}

export const t = (key: MessageKey, values?: Values): string => lookUp(key, values) ?? key;

export function errorText(error: unknown): string {
  if (!(error instanceof Failure)) return t("error.unexpected");
  return lookUp(`error.${error.code}`) ?? (error.message || t("error.unexpected"));
}

const baseOf = (tag: string) => tag.split("-")[0];

/** Picks from a text that the site wrote the language that is asked for, or else the one nearest to the browser's. */
export function localized(text: Text | undefined, asked?: string): string {
  const written = Object.keys(text ?? {}).filter((tag) => text?.[tag]);
  const wanted = [...(asked ? [asked] : navigator.languages), language];
  const matches = wanted.flatMap((tag) => [tag, baseOf(tag), written.find((other) => baseOf(other) === baseOf(tag))]);
  return String(text?.[matches.find((tag) => written.includes(tag ?? "")) ?? written[0] ?? ""] ?? "");
}
