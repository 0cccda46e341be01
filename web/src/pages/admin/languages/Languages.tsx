import { useState } from "preact/hooks";
import { Failure } from "../../../failure";
import { language, t } from "../../../i18n";
import { LANGUAGE_NAMES, LANGUAGES_OF } from "../../../i18n/languages";
import { Notice } from "../../../ui/feedback";
import { Checkboxes, Form, Select, Submit } from "../../../ui/fields";
import { useTask } from "../../../ui/hooks";
import { Card, Title } from "../../../ui/layout";
import { languageOptions } from "../../shared/staff/TextLanguage";
import type { PageProps } from "../../shared/staff/views";
import { useDraft } from "../draft";
import { Wording } from "./Wording";

const ALL = LANGUAGES_OF.index;

function Offered({ session, site, reloadSite }: PageProps) {
  const draft = useDraft(
    session,
    "languages",
    ALL.filter((tag) => !site.languages_off?.includes(tag)),
  );
  const task = useTask();

  async function save() {
    if (draft.value.length === 0) throw new Failure("no_language");
    const languages_off = ALL.filter((tag) => !draft.value.includes(tag));
    await session.request("PUT /admin/languages", { body: { languages_off } });
    await reloadSite();
    draft.markSaved();
  }

  const options = languageOptions(ALL).map((option) => ({
    ...option,
    hint: t(LANGUAGES_OF.staff.includes(option.id) ? "languages.everyone" : "languages.publicOnly"),
  }));
  return (
    <Card>
      <Form task={task} onSubmit={save} actions={<Submit task={task}>{t("languages.save")}</Submit>}>
        <div class="in-columns">
          <Checkboxes
            label={t("languages.offered")}
            hint={t("languages.offeredHint")}
            faults={["no_language"]}
            options={options}
            value={draft.value}
            onChange={draft.set}
          />
        </div>
        {draft.isSaved && <Notice tone="success">{t("common.saved")}</Notice>}
      </Form>
    </Card>
  );
}

export function Languages(props: PageProps) {
  const [worded, setWorded] = useState(language);
  return (
    <>
      <Title>{t("nav.languages")}</Title>
      <p class="lead">{t("languages.lead")}</p>
      <Offered {...props} />
      <Card title={t("wording.title")}>
        <p>{t("wording.lead")}</p>
        <Select
          label={t("wording.language")}
          options={languageOptions(Object.keys(LANGUAGE_NAMES))}
          value={worded}
          onChange={setWorded}
        />
        <Wording key={worded} {...props} tag={worded} />
      </Card>
    </>
  );
}
