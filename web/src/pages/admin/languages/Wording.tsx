import { useState } from "preact/hooks";
import { Failure } from "../../../failure";
import { type Catalogue, placeholdersOf, t } from "../../../i18n";
import { directionOf, LANGUAGES_OF } from "../../../i18n/languages";
import { loadCatalogue } from "../../../i18n/load";
import { FormDialog } from "../../../ui/dialog";
import { Await, Badge, Empty } from "../../../ui/feedback";
import { Choice, TextField } from "../../../ui/fields";
import { useLoad } from "../../../ui/hooks";
import { fold } from "../../shared/staff/search";
import type { PageProps } from "../../shared/staff/views";

const AT_ONCE = 10;
const MAX_LENGTH = 2000;
/** These show when the site, and so its wording, has not been loaded. */
const BEFORE_THE_SITE = /^unsupported\./;

type Props = PageProps & { tag: string };

/** A string in its own language, whatever that of the page. */
const Quoted = ({ tag, children }: { tag: string; children: string }) => (
  <p lang={tag} dir={directionOf(tag)} class="written">
    {children}
  </p>
);

function RewordDialog({
  session,
  site,
  reloadSite,
  tag,
  name,
  builtIn,
  onClose,
}: Props & { name: string; builtIn: string; onClose(): void }) {
  const [typed, setTyped] = useState(site.wording?.[tag]?.[name] ?? builtIn);
  const placeholders = placeholdersOf(builtIn);

  async function save() {
    const own = typed.trim();
    if (own.length > MAX_LENGTH) throw new Failure("wording_too_long");
    if (own && placeholdersOf(own) !== placeholders) throw new Failure("wrong_placeholders");
    // Another admin may have reworded something since this page was loaded.
    const { wording } = await session.request("GET /site", { query: { languages: tag } });
    const { [name]: _replaced, ...others } = wording?.[tag] ?? {};
    const body = own && own !== builtIn ? { ...others, [name]: own } : others;
    await session.request("PUT /admin/wording/{id}", { id: tag, body });
    await reloadSite();
  }

  return (
    <FormDialog title={t("wording.reword")} action={t("common.save")} onSubmit={save} onClose={onClose}>
      <div class="sample">
        <p class="hint">{t("wording.builtIn")}</p>
        <Quoted tag={tag}>{builtIn}</Quoted>
      </div>
      <TextField
        label={t("wording.own")}
        hint={placeholders ? t("wording.keep", { placeholders }) : t("wording.ownHint")}
        faults={["wording_too_long", "wrong_placeholders"]}
        rows={4}
        value={typed}
        onChange={setTyped}
      />
    </FormDialog>
  );
}

function Strings({ catalogue, ...props }: Props & { catalogue: Catalogue }) {
  const { site, tag } = props;
  const own = site.wording?.[tag] ?? {};
  const [search, setSearch] = useState("");
  const [onlyOwn, setOnlyOwn] = useState(false);
  const [shown, setShown] = useState(AT_ONCE);
  const [editing, setEditing] = useState<string>();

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
        <Choice label={t("wording.onlyOwn")} checked={onlyOwn} onChange={setOnlyOwn} />
      </div>
      <p class="hint" role="status">
        {t("wording.found", { count: found.length })}
      </p>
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
              onClick={() => setEditing(name)}
            >
              {t("common.edit")}
            </button>
          </li>
        ))}
      </ul>
      {found.length > shown && (
        <div class="actions">
          <button type="button" onClick={() => setShown(shown + 5 * AT_ONCE)}>
            {t("common.showMore")}
          </button>
        </div>
      )}
      {editing && (
        <RewordDialog
          {...props}
          name={editing}
          builtIn={catalogue[editing] ?? ""}
          onClose={() => setEditing(undefined)}
        />
      )}
    </>
  );
}

/** Finds and rewords any string of one language. */
export function Wording(props: Props) {
  const loaded = useLoad(() => loadCatalogue(LANGUAGES_OF.staff.includes(props.tag) ? "staff" : "index", props.tag));
  return <Await loaded={loaded}>{(catalogue) => <Strings {...props} catalogue={catalogue} />}</Await>;
}
