import { useState } from "preact/hooks";
import { type Catalogue, language, t } from "../../../i18n";
import { LANGUAGES_OF } from "../../../i18n/languages";
import { loadCatalogue } from "../../../i18n/load";
import { Await, Badge, Empty } from "../../../ui/feedback";
import { Choice, Select, TextField } from "../../../ui/fields";
import { useLoad } from "../../../ui/hooks";
import { useDraft } from "../../shared/draft";
import { fold } from "../../shared/staff/search";
import { languageOptions } from "../../shared/staff/TextLanguage";
import type { PageProps } from "../../shared/staff/views";
import { Quoted, RewordDialog } from "./RewordDialog";

const AT_ONCE = 10;
/** These show when the site, and so its wording, has not been loaded. */
const BEFORE_THE_SITE = /^unsupported\./;

interface ListProps {
  catalogue: Catalogue;
  own: Catalogue;
  tag: string;
  onEdit(name: string): void;
}

function Strings({ catalogue, own, tag, onEdit }: ListProps) {
  const [search, setSearch] = useState("");
  const [onlyOwn, setOnlyOwn] = useState(false);
  const [shown, setShown] = useState(AT_ONCE);

  const found = Object.entries(catalogue).filter(
    ([name, builtIn]) =>
      !BEFORE_THE_SITE.test(name) &&
      (!onlyOwn || name in own) &&
      fold(`${name} ${builtIn} ${own[name] ?? ""}`).includes(fold(search)),
  );
  return (
    <>
      <div>
        <TextField label={t("wording.search")} value={search} onChange={setSearch} input={{ type: "search" }} />
        <div class="heading">
          <Choice label={t("wording.onlyOwn")} checked={onlyOwn} onChange={setOnlyOwn} />
          <p class="hint" role="status">
            {t("wording.found", { count: found.length })}
          </p>
        </div>
      </div>
      {found.length === 0 && <Empty title={t("wording.none")} />}
      <ul class="rows">
        {found.slice(0, shown).map(([name, builtIn]) => (
          <li key={name}>
            <div class="grow">
              <Quoted tag={tag}>{own[name] ?? builtIn}</Quoted>
              <p class="hint">
                <code dir="ltr" translate={false}>
                  {name}
                </code>{" "}
                {name in own && <Badge tone="success">{t("wording.changed")}</Badge>}
              </p>
            </div>
            <button
              type="button"
              class="quiet"
              aria-label={`${t("common.edit")}: ${name}`}
              onClick={() => onEdit(name)}
            >
              {t("common.edit")}
            </button>
          </li>
        ))}
      </ul>
      {found.length > shown && (
        <div class="actions">
          <button type="button" data-repeatable onClick={() => setShown(shown + 5 * AT_ONCE)}>
            {t("common.showMore")}
          </button>
        </div>
      )}
    </>
  );
}

interface LanguageProps extends PageProps {
  tag: string;
  editing: string | undefined;
  onEdit(name: string | undefined): void;
}

function InLanguage({ session, reloadSite, tag, editing, onEdit }: LanguageProps) {
  const loaded = useLoad(() =>
    Promise.all([
      loadCatalogue(LANGUAGES_OF.staff.includes(tag) ? "staff" : "index", tag),
      session.request("GET /admin/wording/{id}", { id: tag }),
    ]),
  );
  return (
    <Await loaded={loaded}>
      {([catalogue, reworded]) => (
        <>
          <Strings catalogue={catalogue} own={reworded.wording} tag={tag} onEdit={onEdit} />
          {editing && (
            <RewordDialog
              session={session}
              tag={tag}
              name={editing}
              builtIn={catalogue[editing] ?? ""}
              shown={reworded}
              reload={() => Promise.all([loaded.reload(), reloadSite()])}
              onClose={() => onEdit(undefined)}
            />
          )}
        </>
      )}
    </Await>
  );
}

/** Finds and rewords any string of any language. */
export function Wording(props: PageProps) {
  // As a draft, the dialog opens again after the idle lock, with what was typed into it.
  const editing = useDraft<{ tag: string; name: string } | null>("reworded string", null);
  const [tag, setTag] = useState(editing.value?.tag ?? language);
  return (
    <>
      <Select
        label={t("wording.language")}
        options={languageOptions(LANGUAGES_OF.index)}
        value={tag}
        onChange={setTag}
      />
      <InLanguage
        key={tag}
        {...props}
        tag={tag}
        editing={editing.value?.tag === tag ? editing.value.name : undefined}
        onEdit={(name) => editing.set(name ? { tag, name } : null)}
      />
    </>
  );
}
