import { t } from "../../../i18n";
import { Disclosure } from "../../../ui/layout";
import { TaskButton } from "../../../ui/TaskButton";
import { Link } from "../../shared/staff/address";
import { SiteLink } from "../people/SiteLink";
import type { StepProps } from "./Guide";

export function LinkStep({ session, site, complete }: StepProps) {
  return (
    <>
      <SiteLink session={session} title={site.name} />
      {!site.signed_list && (
        <Disclosure summary={t("setup.verified")}>
          <p>{t("setup.verifiedHint")}</p>
          <p>{t("setup.verifiedFirst")}</p>
          <Link to={{ page: "security" }}>{t("setup.goTo", { page: t("nav.security") })}</Link>
        </Disclosure>
      )}
      <div class="actions">
        <TaskButton class="primary" work={complete}>
          {t("common.continue")}
        </TaskButton>
      </div>
    </>
  );
}
