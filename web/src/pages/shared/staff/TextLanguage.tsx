// What an admin writes can be in many languages. A form shows one at a time.

import { useRef, useState } from "preact/hooks";
import type { Text } from "../../../api/types";
import { language, languageOf, localized, t } from "../../../i18n";
import { formatList } from "../../../i18n/format";
import { Select } from "../../../ui/fields";

const OFFERED =
  "am ar bg bn ca cs da de el en es et eu fa fi fr ga gl he hi hr hu hy id is it ja ka ko lt lv mk ms mt nb nl pl pt ro ru sk sl sq sr sv sw ta th tr uk ur vi zh-Hans zh-Hant".split(
    " ",
  );

/** A language's name in the language of the interface. */
export function nameOfLanguage(tag: string): string {
  try {
    return new Intl.DisplayNames(language, { type: "language", languageDisplay: "standard" }).of(tag) ?? tag;
  } catch {
    return tag;
  }
}

export const languageOptions = (tags: string[]) =>
  tags.map((id) => ({ id, label: nameOfLanguage(id) })).sort((a, b) => a.label.localeCompare(b.label, language));

/** Starts with the reader's language, unless the first of the texts is written only in others. The texts may come late. */
export function useTextLanguage(texts: (Text | undefined)[]): [string, (tag: string) => void] {
  const [chosen, choose] = useState<string>();
  const first = useRef<string | undefined>(undefined);
  first.current ??= texts.map((text) => languageOf(text, language)).find(Boolean);
  return [chosen ?? first.current ?? language, choose];
}

/** Binds a text field to one language of a text, and leaves its other languages alone. */
export function inLanguage(text: Text | undefined, onChange: (text: Text) => void, tag: string) {
  const { [tag]: value = "", ...others } = text ?? {};
  return {
    value,
    placeholder: localized(others),
    onChange: (typed: string) => onChange(typed ? { ...others, [tag]: typed } : others),
  };
}

interface Props {
  label?: string;
  texts: (Text | undefined)[];
  value: string;
  onChange(tag: string): void;
  /** Replaces each of the form's texts. */
  onRewrite(rewrite: (text: Text) => Text): void;
}

/** Picks the language of a form's texts. It says when there are translations, which a change would leave behind. */
export function TextLanguage({ label = t("texts.language"), texts, value, onChange, onRewrite }: Props) {
  const written = [...new Set([value, ...texts.flatMap((text) => Object.keys(text ?? {}))])];
  const translated = [...new Set(texts.flatMap((text) => (text?.[value] ? Object.keys(text) : [])))];
  const others = languageOptions(translated.filter((tag) => tag !== value)).map(({ label }) => label);
  const unwritten = languageOptions(OFFERED.filter((tag) => !written.includes(tag)));
  return (
    <div class="stack tight">
      <Select
        label={label}
        options={[
          ...languageOptions(written),
          ...unwritten.map(({ id, label }) => ({ id, label: t("texts.addLanguage", { language: label }) })),
        ]}
        value={value}
        onChange={onChange}
      />
      {others.length > 0 && (
        <p class="hint">
          {t("texts.translated", { languages: formatList(others) })}{" "}
          <button
            type="button"
            class="link"
            onClick={() => onRewrite((text) => (text[value] ? { [value]: text[value] } : text))}
          >
            {t("texts.dropTranslations")}
          </button>
        </p>
      )}
    </div>
  );
}
