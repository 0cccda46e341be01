import { useRef } from "preact/hooks";
import type { Attempt } from "../../../api/attempt";
import type { Schemas } from "../../../api/types";
import type { Session } from "../../../client/session";
import { Failure } from "../../../failure";
import { placeholdersOf, t } from "../../../i18n";
import { directionOf } from "../../../i18n/languages";
import { FormDialog } from "../../../ui/dialog";
import { TextField } from "../../../ui/fields";
import { Meanwhile } from "../Meanwhile";
import { useVersioned } from "../versioned";

const MAX_LENGTH = 2000;

type Reworded = Schemas["VersionedWording"];

/** A string in its own language, whatever that of the page. */
export const Quoted = ({ tag, children }: { tag: string; children: string }) => (
  <p lang={tag} dir={directionOf(tag)} class="written">
    {children}
  </p>
);

interface Props {
  session: Session;
  tag: string;
  name: string;
  builtIn: string;
  /** The language's wording, as the page shows it. */
  shown: Reworded;
  reload(): Promise<unknown>;
  onClose(): void;
}

export function RewordDialog({ session, tag, name, builtIn, shown, reload, onClose }: Props) {
  const placeholders = placeholdersOf(builtIn);
  const alreadyLoaded = useRef([shown]).current;
  const settings = useVersioned<{ text: string }, Reworded>({
    name: `wording/${tag}/${name}`,
    async load() {
      const all = alreadyLoaded.pop() ?? (await session.request("GET /admin/wording/{id}", { id: tag }));
      return { text: all.wording[name] ?? builtIn, version: all };
    },
    save({ text, version: all }, attempt) {
      const own = text.trim();
      if (own.length > MAX_LENGTH) throw new Failure("wording_too_long");
      if (own && placeholdersOf(own) !== placeholders) throw new Failure("wrong_placeholders");
      const { [name]: _replaced, ...others } = all.wording;
      const body = own && own !== builtIn ? { ...others, [name]: own } : others;
      return session.request("PUT /admin/wording/{id}", { id: tag, query: { version: all.version }, body }, attempt);
    },
  });
  if (!settings.value) return null;

  async function save(attempt: Attempt): Promise<void> {
    await settings.submit(attempt);
    await reload();
  }

  function close(): void {
    settings.discard();
    onClose();
  }

  return (
    <FormDialog title={t("wording.reword")} action={t("common.save")} onSubmit={save} reload={reload} onClose={close}>
      <div class="sample">
        <p class="hint">{t("wording.builtIn")}</p>
        <Quoted tag={tag}>{builtIn}</Quoted>
      </div>
      <TextField
        label={t("wording.own")}
        hint={placeholders ? t("wording.keep", { placeholders }) : t("wording.ownHint")}
        faults={["wording_too_long", "wrong_placeholders"]}
        rows={4}
        value={settings.value.text}
        onChange={(text) => settings.set({ text })}
      />
      <Meanwhile of={settings} name={() => name} />
    </FormDialog>
  );
}
