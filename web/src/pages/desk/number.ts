import { t } from "../../i18n";

export const reportNumber = ({ number }: { number?: number }) => t("report.number", { number: String(number) });
