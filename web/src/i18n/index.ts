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

/** Looks up a message. A value named count picks its plural form. */
export function t(key: MessageKey, values: Record<string, string | number> = {}): string {
  const form = typeof values.count === "number" ? pluralRules.select(values.count) : "other";
  const message = messages.get(key) ?? messages.get(`${key}_${form}`) ?? messages.get(`${key}_other`) ?? key;
  return message.replace(/{{(\w+)}}/g, (_, name: string) => values[name]?.toLocaleString(language) ?? "");
}

export function errorText(error: unknown): string {
  if (!(error instanceof Failure)) return t("error.unexpected");
  return messages.get(`error.${error.code}`) ?? (error.message || t("error.unexpected"));
}

/** Picks the best language of a text that the site wrote. */
export function localized(text: Text | undefined): string {
  return String(text?.[language] || Object.values(text ?? {}).find(Boolean) || "");
}
