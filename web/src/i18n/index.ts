// Every word of the interface comes from a catalogue in i18next's JSON v4 format. A page loads only the one in use,
// and a whistleblower's has none of the staff's strings.

import type { Text } from "../api/types";
import { Failure } from "../failure";
import { baseOf, type Reading } from "./languages";
import type publicMessages from "./public/en.json";
import type staffMessages from "./staff/en.json";

type WithoutPlural<K> = K extends `${infer Base}_${Intl.LDMLPluralRule}` ? Base : K;
export type MessageKey = WithoutPlural<keyof typeof publicMessages | keyof typeof staffMessages>;
export type Catalogue = Record<string, string>;

/** The language of the interface. It can change, so nothing that depends on it may be worked out when a module loads. */
export let language = "en";

/** The languages in which the site's own texts are shown, best first. */
export let textLanguages: string[] = [];
let messages = new Map<string, string>();
let pluralRules = new Intl.PluralRules(language);

const PLACEHOLDER = /{{(\w+)}}/g;

export const placeholdersOf = (message: string) => [...new Set(message.match(PLACEHOLDER))].sort().join(" ");

/** Puts a catalogue in use. A rewording counts only if it keeps the placeholders, so that it cannot hide who reads a report. */
export function setMessages(reading: Reading, catalogue: Catalogue, reworded: Catalogue = {}): void {
  ({ language, textLanguages } = reading);
  pluralRules = new Intl.PluralRules(language);
  messages = new Map(
    Object.entries(catalogue).map(([key, message]) => {
      const own = reworded[key];
      return [key, typeof own === "string" && placeholdersOf(own) === placeholdersOf(message) ? own : message];
    }),
  );
}

type Values = Record<string, string | number>;

/** Looks up a message whose key comes from data, and so may not exist. A value named count picks its plural form. */
export function lookUp(key: string, values: Values = {}): string | undefined {
  const form = typeof values.count === "number" ? pluralRules.select(values.count) : "other";
  const message = messages.get(key) ?? messages.get(`${key}_${form}`) ?? messages.get(`${key}_other`);
  return message?.replace(PLACEHOLDER, (_, name: string) => values[name]?.toLocaleString(language) ?? "");
}

export const t = (key: MessageKey, values?: Values): string => lookUp(key, values) ?? key;

/** Words an error. Only if the catalogue has no message for it does the server's own explanation follow, in English. */
export function errorParts(error: unknown): [text: string, english?: string] {
  if (!(error instanceof Failure)) return [t("error.unexpected")];
  const { code, reason, values, message, outcome } = error;
  const text = lookUp(`error.${code}.${reason}`, values) ?? lookUp(`error.${code}`, values);
  if (text) return [outcome ? `${text} ${t(`outcome.${outcome}`)}` : text];
  return message ? [t("error.refused"), message] : [t("error.unexpected")];
}

export const errorText = (error: unknown) => errorParts(error).join(" ");

/** Picks, of the languages that the site wrote a text in, the one that is asked for, or else the best for the reader. */
export function languageOf(text: Text | undefined, asked?: string): string | undefined {
  const written = Object.keys(text ?? {}).filter((tag) => text?.[tag]);
  const wanted = [...(asked ? [asked] : textLanguages), language, "en"];
  const matches = wanted.flatMap((tag) => [tag, baseOf(tag), written.find((other) => baseOf(other) === baseOf(tag))]);
  return matches.find((tag) => written.includes(tag ?? "")) ?? written[0];
}

export const localized = (text: Text | undefined, asked?: string) =>
  String(text?.[languageOf(text, asked) ?? ""] ?? "");
