import type { Site } from "../../../api/types";
import { Failure } from "../../../failure";
import { language, t } from "../../../i18n";
import { formatList } from "../../../i18n/format";
import { LANGUAGES_OF, offeredLanguages } from "../../../i18n/languages";
import { Notice } from "../../../ui/feedback";
import { Checkboxes } from "../../../ui/fields";
import { languageOptions, nameOfLanguage } from "../../shared/staff/TextLanguage";

const ALL = LANGUAGES_OF.index;

const namesOf = (tags: string[]) => formatList(languageOptions(tags).map(({ label }) => label));

export function checkSomeOffered(off: string[] = []): void {
  if (ALL.every((tag) => off.includes(tag))) throw new Failure("no_language");
}

interface Props {
  site: Site;
  off: string[] | undefined;
  onChange(off: string[]): void;
}

/** Picks the languages on offer, and says beforehand what switching off the admin's own will do. */
export function Offered({ site, off = [], onChange }: Props) {
  const forStaff = offeredLanguages("staff", { ...site, languages_off: off });
  const hint = `${t("languages.offeredHint")} ${t("languages.forStaff", { languages: namesOf(LANGUAGES_OF.staff) })}`;
  // Another client may have switched off a language that is not built in.
  const offer = (tags: string[]) => onChange([...new Set([...off, ...ALL])].filter((tag) => !tags.includes(tag)));
  return (
    <>
      <div class="in-columns">
        <Checkboxes
          label={t("languages.offered")}
          hint={hint}
          faults={["no_language"]}
          options={languageOptions(ALL)}
          value={ALL.filter((tag) => !off.includes(tag))}
          onChange={offer}
        />
      </div>
      {!forStaff.includes(language) && (
        <Notice tone="warning">
          {t("languages.ownOff", {
            current: nameOfLanguage(language),
            others: namesOf(forStaff),
          })}
        </Notice>
      )}
    </>
  );
}
