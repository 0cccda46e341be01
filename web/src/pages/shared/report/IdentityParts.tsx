import type { Reader } from "../../../api/types";
import { openIdentity } from "../../../client/identity";
import { Failure } from "../../../failure";
import { t } from "../../../i18n";
import { formatDate, formatNames } from "../../../i18n/format";
import { Await } from "../../../ui/feedback";
import { TextField } from "../../../ui/fields";
import { useLoad } from "../../../ui/hooks";
import { isBlank } from "../questionnaire/answers";
import { describeIdentity } from "../questionnaire/describe";
import { Lines } from "./Answers";
import { DoubtNotice, ItemProblem } from "./ItemParts";
import type { ReportProps } from "./useReport";

export type TypedIdentity = { name: string; contact: string };

/** Refuses a name that shows nothing. Call it as the form with {@link IdentityFields} is sent, which marks the field. */
export function checkIdentity({ name }: TypedIdentity): void {
  if (isBlank(name)) throw new Failure("name_needed");
}

/** Says who will be able to see an identity, or nothing while there is nobody to name. */
export function whoSeesIdentity(recipients: { name: string }[], custodians: Reader[]): string {
  if (custodians.length > 0) return t("identity.guardedBy", { names: formatNames(custodians, "disjunction") });
  return recipients.length > 0 ? t("identity.unguarded", { names: formatNames(recipients) }) : "";
}

/** Says who guards an identity now, if they are not the custodians whom the person was shown. */
export function changeOfGuard(shown: Reader[] | undefined, custodians: Reader[]): string | undefined {
  const idsOf = (people: Reader[]) => String(people.map(({ id }) => id).sort());
  if (!shown || idsOf(shown) === idsOf(custodians)) return undefined;
  return custodians.length > 0
    ? t("identity.nowGuardedBy", { names: formatNames(custodians) })
    : t("identity.noLongerGuarded");
}

interface FieldsProps {
  value: TypedIdentity;
  onChange(value: TypedIdentity): void;
  recipients: Reader[];
  custodians: Reader[];
}

/** Asks who someone is, after saying who will be able to see it. */
export function IdentityFields({ value, onChange, recipients, custodians }: FieldsProps) {
  return (
    <>
      <p>{whoSeesIdentity(recipients, custodians)}</p>
      <TextField
        label={t("identity.name")}
        faults={["name_needed"]}
        value={value.name}
        onChange={(name) => onChange({ ...value, name })}
        input={{ required: true, maxLength: 500 }}
      />
      <TextField
        label={t("identity.contact")}
        hint={t("identity.contactHint")}
        optional
        value={value.contact}
        onChange={(contact) => onChange({ ...value, contact })}
        input={{ maxLength: 2000 }}
      />
    </>
  );
}

export function OpenedIdentity({ report }: ReportProps) {
  const loaded = useLoad(() => openIdentity(report));
  return (
    <Await loaded={loaded} label={t("common.decrypting")}>
      {({ content, unverified }) => (
        <>
          {unverified && <DoubtNotice doubt="unverified_author" />}
          {content.problem ? <ItemProblem {...content} /> : <Lines lines={describeIdentity(content.body)} />}
        </>
      )}
    </Await>
  );
}

export function GivenTo({ report }: Pick<ReportProps, "report">) {
  const { given_to } = report.stored.identity;
  if (given_to.length === 0) return <p class="hint">{t("identity.givenToNobody")}</p>;
  return (
    <ul class="hint">
      {given_to.map(({ name, at }) => (
        <li key={name + at}>{t("identity.givenTo", { name, date: formatDate(at) })}</li>
      ))}
    </ul>
  );
}
