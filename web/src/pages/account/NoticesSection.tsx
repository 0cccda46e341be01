import type { Schemas } from "../../api/types";
import type { StaffSession } from "../../client/staff/session";
import { t } from "../../i18n";
import { LANGUAGES_OF } from "../../i18n/languages";
import { Await, ErrorNotice, Notice } from "../../ui/feedback";
import { Choice, Select } from "../../ui/fields";
import type { Loaded } from "../../ui/hooks";
import { Facts } from "../../ui/layout";
import { useChoice } from "../../ui/task";
import { Section } from "../shared/staff/Section";
import { nameOfLanguage } from "../shared/staff/TextLanguage";

type OwnMail = Schemas["OwnMail"];

function warningOf({ failure }: OwnMail): string | undefined {
  if (failure === "no_key" || failure === "unusable_key") return t(`mail.own.${failure}`);
  return failure && t("mail.own.failing");
}

export function NoticesSection({ session, loaded }: { session: StaffSession; loaded: Loaded<OwnMail> }) {
  const { choose, pending, error } = useChoice(({ muted, encrypt, language }: OwnMail, attempt) =>
    session.request("PUT /me/mail", { body: { muted, encrypt, language } }, attempt).finally(loaded.reload),
  );

  return (
    <Section title={t("mail.own.title")}>
      <Await loaded={loaded}>
        {(saved) => {
          const mail = pending ?? saved;
          if (!mail.has_relay) return <p>{t("mail.own.noRelay")}</p>;
          if (!mail.address) return <p>{t("mail.own.noAddress")}</p>;
          const warning = warningOf(mail);
          return (
            <>
              <p>{t("mail.lead")}</p>
              <Facts facts={[[t("mail.address"), mail.address]]} />
              {warning && <Notice tone="warning">{warning}</Notice>}
              <Choice
                label={t("mail.own.send")}
                hint={t("mail.own.sendHint")}
                checked={!mail.muted}
                onChange={(wanted) => choose({ ...mail, muted: !wanted })}
              />
              {(session.user.role === "recipient" || mail.encrypt) && (
                <Choice
                  label={t("mail.own.encrypt")}
                  hint={t("mail.own.encryptHint")}
                  checked={mail.encrypt}
                  onChange={(encrypt) => choose({ ...mail, encrypt })}
                />
              )}
              <Select
                label={t("mail.own.language")}
                options={LANGUAGES_OF.staff.map((id) => ({ id, label: nameOfLanguage(id) }))}
                value={mail.language || "en"}
                onChange={(language) => choose({ ...mail, language })}
              />
              <ErrorNotice error={error} />
            </>
          );
        }}
      </Await>
    </Section>
  );
}
