import { t } from "../../../i18n";
import { Title } from "../../../ui/layout";
import type { PageProps } from "../../shared/staff/views";
import { MailCard } from "../MailCard";
import { BrandingCard } from "./BrandingCard";
import { LogoCard } from "./LogoCard";
import { Statuses } from "./Statuses";

export function SiteSettings(props: PageProps) {
  return (
    <>
      <Title>{t("nav.site")}</Title>
      <BrandingCard {...props} />
      <LogoCard {...props} />
      <Statuses session={props.session} />
      <MailCard session={props.session} />
    </>
  );
}
