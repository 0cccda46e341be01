import type { ComponentChildren } from "preact";
import type { Site } from "../../api/types";
import { hasChanges, loadSigning, waitingKeys } from "../../client/staff/signing";
import { localized, t } from "../../i18n";
import { Await, Badge, Notice } from "../../ui/feedback";
import { useLoad } from "../../ui/hooks";
import { Card, Title } from "../../ui/layout";
import { linkTo } from "../shared/link";
import type { Page, PageProps } from "../shared/staff/views";
import { type Directory, stateOf, useDirectory } from "./directory";
import { Health } from "./Health";

const NAME_AT_FIRST_START = "Letterlock";

function checklist(site: Site, { users, channels }: Directory) {
  const recipients = users.filter(({ role }) => role === "recipient");
  return [
    { name: "name", page: "site", done: site.name !== NAME_AT_FIRST_START },
    { name: "profile", page: "security", done: site.profile === "modern" },
    { name: "recipient", page: "users", done: recipients.length > 0 },
    { name: "key", page: "users", done: recipients.some((user) => stateOf(user) === "active") },
    { name: "channel", page: "channels", done: channels.some((channel) => !channel.closed_because) },
    { name: "second", page: "users", done: recipients.filter((user) => stateOf(user) === "active").length > 1 },
    { name: "privacy", page: "site", done: localized(site.privacy) !== "" },
    { name: "verified", page: "security", done: site.signed_list !== undefined },
  ] as const satisfies { name: string; page: Page; done: boolean }[];
}

/** Says when people or channels are waiting for the list to be signed again. */
function Unsigned({ session, go }: Pick<PageProps, "session" | "go">) {
  const { value } = useLoad(() => loadSigning(session));
  if (!value?.current || !(hasChanges(value) || waitingKeys(value) > 0)) return null;
  return (
    <Notice tone="warning">
      <span>{t("setup.unsigned")}</span>
      <button type="button" onClick={() => go({ page: "security" })}>
        {t("setup.goTo", { page: t("nav.security") })}
      </button>
    </Notice>
  );
}

function Status({ channels, address }: Directory & { address: string }): ComponentChildren {
  const unready = channels.filter(({ closed_because }) => closed_because && closed_because !== "disabled");
  return (
    <>
      {channels.some((channel) => !channel.closed_because) ? (
        <Notice tone="success">
          <span>{t("setup.open")}</span>
          <a href={address} target="_blank" rel="noreferrer">
            {address}
          </a>
        </Notice>
      ) : (
        unready.length === 0 && <Notice tone="warning">{t("setup.closed")}</Notice>
      )}
      {unready.map(({ id, name, closed_because = "disabled" }) => (
        <Notice key={id} tone="warning">
          {t("setup.channelClosed", { name: localized(name), reason: t(`channels.closed.${closed_because}`) })}
        </Notice>
      ))}
    </>
  );
}

export function Setup({ session, site, go }: PageProps) {
  const loaded = useDirectory(session);
  return (
    <>
      <Title>{t("setup.title")}</Title>
      <p class="lead">{t("setup.lead")}</p>
      <Await loaded={loaded}>
        {(directory) => (
          <>
            <Status {...directory} address={linkTo("./", { pin: session.rememberedPin })} />
            {site.signed_list && <Unsigned session={session} go={go} />}
            <Card>
              <ol class="rows">
                {checklist(site, directory).map(({ name, page, done }) => (
                  <li key={name}>
                    <div class="grow wordy">
                      <strong>{t(`setup.${name}`)}</strong>
                      <p class="hint">{t(`setup.${name}Hint`)}</p>
                    </div>
                    {done ? (
                      <Badge tone="success">{t("setup.done")}</Badge>
                    ) : (
                      <button type="button" onClick={() => go({ page })}>
                        {t("setup.goTo", { page: t(`nav.${page}`) })}
                      </button>
                    )}
                  </li>
                ))}
              </ol>
            </Card>
          </>
        )}
      </Await>
      <Health session={session} />
    </>
  );
}
