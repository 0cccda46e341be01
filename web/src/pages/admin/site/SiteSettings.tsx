import { t } from "../../../i18n";
import { PageHeading } from "../../shared/staff/PageHeading";
import type { PageProps } from "../../shared/staff/views";
import { Branding } from "./Branding";
import { Logo } from "./Logo";
import { Mail } from "./Mail";
import { Statuses } from "./Statuses";

export function SiteSettings(props: PageProps) {
  return (
    <>
      <PageHeading title={t("nav.site")} lead={t("site.lead")} />
      <Branding {...props} />
      <Logo {...props} />
      <Statuses session={props.session} />
      <Mail session={props.session} />
    </>
  );
}
