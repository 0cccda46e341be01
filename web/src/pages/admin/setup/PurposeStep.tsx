import { useRef } from "preact/hooks";
import type { AdminChannel, Schemas } from "../../../api/types";
import { Failure } from "../../../failure";
import { localized, lookUp, t } from "../../../i18n";
import { Radios } from "../../../ui/fields";
import { isSame } from "../merge";
import { SettingsForm } from "../SettingsForm";
import { useVersioned } from "../versioned";
import type { StepProps } from "./Guide";

const handlingOf = (channel: Partial<AdminChannel> = {}) => {
  const { access_days, feedback_months, retention_days, ask_identity, choose_recipients } = channel;
  return { access_days, feedback_months, retention_days, ask_identity, choose_recipients };
};

type Handling = ReturnType<typeof handlingOf>;

/** Each keeps a receipt working for longer than the wait for feedback. */
const PRESETS = {
  work: { access_days: 120, feedback_months: 3, retention_days: 365, ask_identity: true, choose_recipients: true },
  press: { access_days: 45, feedback_months: 1, retention_days: 365, ask_identity: false, choose_recipients: true },
  public: { access_days: 200, feedback_months: 6, retention_days: 730, ask_identity: true, choose_recipients: false },
} satisfies Record<string, Handling>;

const PURPOSES = ["work", "press", "public", "other"] as const;
const PROFILES = ["modern", "classic"] as const;

type Purpose = (typeof PURPOSES)[number];

interface Edited {
  /** Undefined until somebody has chosen. */
  purpose?: Purpose;
  profile: (typeof PROFILES)[number];
  /** The first channel's settings now, so that a colleague's change to them is shown before a preset replaces it. */
  handling: Handling;
}

type Read = [Schemas["VersionedSecurity"], AdminChannel | undefined];

function describe({ access_days = 0, feedback_months = 0, retention_days, ask_identity, choose_recipients }: Handling) {
  return [
    t("setup.preset.feedback", { count: feedback_months }),
    t("setup.preset.access", { count: access_days }),
    retention_days ? t("setup.preset.kept", { count: retention_days }) : t("setup.preset.keptForGood"),
    t(ask_identity ? "setup.preset.identity" : "setup.preset.noIdentity"),
    t(choose_recipients ? "setup.preset.choice" : "setup.preset.noChoice"),
  ];
}

export function PurposeStep({ session, state, reloadSite, complete }: StepProps) {
  const isChosen = useRef(false);
  const firstProfile = useRef<Edited["profile"]>(null);
  const settings = useVersioned<Edited, Read>({
    name: "purpose",
    async load() {
      const [security, { channels }, { done }] = await Promise.all([
        session.request("GET /admin/security", {}),
        session.request("GET /admin/channels", {}),
        session.request("GET /admin/setup", {}),
      ]);
      isChosen.current ||= done.includes("purpose");
      firstProfile.current ??= security.profile;
      // The form starts on the recommended profile, but must not hide one that somebody has chosen meanwhile.
      const isUntouched = !isChosen.current && security.profile === firstProfile.current;
      const handling = handlingOf(channels[0]);
      const matched = PURPOSES.find((purpose) => purpose !== "other" && isSame(PRESETS[purpose], handling));
      return {
        purpose: matched ?? (isChosen.current ? "other" : undefined),
        profile: isUntouched ? "modern" : security.profile,
        handling,
        version: [security, channels[0]],
      };
    },
    async save({ purpose, profile, version: [security, channel] }, attempt) {
      if (!purpose) throw new Failure("no_purpose");
      if (channel && purpose !== "other") {
        const { id, closed_because: _, ...details } = channel;
        await session.request("PUT /admin/channels/{id}", { id, body: { ...details, ...PRESETS[purpose] } }, attempt);
      }
      await session.request("PUT /admin/security", { body: { ...security, profile } }, attempt);
      isChosen.current = true;
    },
  });
  const [channel] = state.channels;
  return (
    <SettingsForm
      of={settings}
      action={t("common.continue")}
      leadsOn
      onSaved={(attempt) => reloadSite().then(() => complete(attempt))}
      name={([field]) => t(field === "profile" ? "setup.protection" : "setup.purpose")}
      show={(value, [field]) => (field === "handling" ? t("meanwhile.changed") : lookUp(`setup.option.${value}`))}
    >
      {({ purpose, profile, handling }) => (
        <>
          <div class="tiles">
            <Radios
              label={t("setup.purpose")}
              faults={["no_purpose"]}
              options={PURPOSES.map((id) => ({
                id,
                label: t(`setup.option.${id}`),
                hint: t(`setup.option.${id}Hint`),
              }))}
              value={purpose ?? ""}
              onChange={(id) => settings.set({ purpose: id as Purpose })}
            />
          </div>
          {purpose && channel && (
            <div class="sample stack tight">
              <p>{t("setup.preset.lead", { name: localized(channel.name) })}</p>
              <ul class="points hint">
                {describe(purpose === "other" ? handling : PRESETS[purpose]).map((line) => (
                  <li key={line}>{line}</li>
                ))}
              </ul>
            </div>
          )}
          <div class="tiles">
            <Radios
              label={t("setup.protection")}
              hint={t("setup.protectionHint")}
              options={PROFILES.map((id) => ({
                id,
                label: t(`setup.option.${id}`),
                hint: t(`setup.option.${id}Hint`),
              }))}
              value={profile}
              onChange={(id) => settings.set({ profile: id === "modern" ? id : "classic" })}
            />
          </div>
        </>
      )}
    </SettingsForm>
  );
}
