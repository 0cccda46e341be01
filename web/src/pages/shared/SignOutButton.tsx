import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Session } from "../../client/session";
import { t } from "../../i18n";
import { FormDialog } from "../../ui/dialog";

interface Props {
  session: Session;
  label?: string;
  onSignOut(): void;
  /** Goes into the question, to say where the unsent work is. */
  children?: ComponentChildren;
}

/** Signs out, and asks first if that would throw unsent work away. */
export function SignOutButton({ session, label = t("own.close"), onSignOut, children }: Props) {
  const [asking, setAsking] = useState(false);
  return (
    <>
      <button type="button" onClick={() => (session.drafts.places.length > 0 ? setAsking(true) : onSignOut())}>
        {label}
      </button>
      {asking && (
        <FormDialog
          title={t("own.unsent.title")}
          action={t("own.unsent.action")}
          danger
          onSubmit={async () => onSignOut()}
          onClose={() => setAsking(false)}
        >
          <p>{t("own.unsent.warning")}</p>
          {children}
        </FormDialog>
      )}
    </>
  );
}
