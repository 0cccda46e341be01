// What an admin's first page knows of the site, and what of that waits for them.

import type { Options } from "../../../api/request";
import type { Schemas } from "../../../api/types";
import type { StaffSession } from "../../../client/staff/session";
import { hasChanges, loadSigning, waitingKeys } from "../../../client/staff/signing";
import { localized, t } from "../../../i18n";
import type { Page } from "../../shared/staff/views";
import { type Directory, stateOf } from "../directory";
import type { Finding } from "./probe";

export interface SiteState extends Directory {
  setup: Schemas["Setup"];
  health: Schemas["PartHealth"][];
  /** People or channels wait for the list of keys to be signed again. */
  isUnsigned: boolean;
}

/** Checking the signed list takes time, so its result stays until the keys or channels change. */
const signingChecks = new WeakMap<StaffSession, { of: string; isUnsigned: boolean }>();

async function checkSigning(session: StaffSession, of: string): Promise<boolean> {
  const known = signingChecks.get(session);
  if (known?.of === of) return known.isUnsigned;
  const signing = await loadSigning(session);
  const isUnsigned = signing.current !== undefined && (hasChanges(signing) || waitingKeys(signing) > 0);
  signingChecks.set(session, { of, isUnsigned });
  return isUnsigned;
}

export async function loadState(session: StaffSession, hasList: boolean, options?: Options): Promise<SiteState> {
  const [{ users }, { channels }, setup, { parts }, keys] = await Promise.all([
    session.request("GET /admin/users", {}, options),
    session.request("GET /admin/channels", {}, options),
    session.request("GET /admin/setup", {}, options),
    session.request("GET /admin/health", {}, options),
    hasList && session.request("GET /admin/keys", {}, options),
  ]);
  const isUnsigned = keys && (await checkSigning(session, JSON.stringify([keys, channels, session.pins])));
  return { users, channels, setup, health: parts, isUnsigned };
}

export const isOpen = ({ channels }: Directory) => channels.some((channel) => !channel.closed_because);

export const readyRecipients = ({ users }: Directory) =>
  users.filter((user) => user.role === "recipient" && stateOf(user) === "active");

/** A site that was opened without the guide, as by an earlier release, is not sent through it. */
export function isStarting(state: SiteState): boolean {
  const { done, had_reports } = state.setup;
  return !had_reports && !done.includes("test") && (done.length > 0 || !isOpen(state));
}

/** Something that is wrong. Without a page, the health below it has the details. */
export interface Concern {
  text: string;
  page?: Page;
  isFailing?: boolean;
}

function channelConcerns(state: SiteState): Concern[] {
  const unready = state.channels.flatMap(({ name, closed_because }): Concern[] => {
    if (!closed_because || closed_because === "disabled") return [];
    const text = t("setup.channelClosed", { name: localized(name), reason: t(`channels.closed.${closed_because}`) });
    const pages = { no_recipients: "channels", no_keys: "users", not_signed: "security" } as const;
    return [{ text, page: pages[closed_because] }];
  });
  return unready.length > 0 || isOpen(state) ? unready : [{ text: t("setup.closed"), page: "channels" }];
}

export function healthConcerns({ health }: SiteState, proxy: Finding | "untested"): Concern[] {
  const concern = (part: Schemas["PartHealth"]["part"] | "proxy", isFailing: boolean) => ({
    text: t(isFailing ? "overview.failing" : "overview.worrying", { part: t(`health.${part}`) }),
    isFailing,
  });
  const troubled = health.filter(({ state }) => state !== "ok");
  const fails = (name: string) => troubled.some(({ part, state }) => part === name && state === "failing");
  return [
    ...[...new Set(troubled.map(({ part }) => part))].map((part) => concern(part, fails(part))),
    ...(proxy === "noFiles" || proxy === "noLargest" ? [concern("proxy", proxy === "noFiles")] : []),
  ];
}

export function concernsOf(state: SiteState, proxy: Finding | "untested"): Concern[] {
  const lapsed = state.users.filter((user) => stateOf(user) === "lapsed");
  return [
    ...healthConcerns(state, proxy),
    ...(state.isUnsigned ? [{ text: t("setup.unsigned"), page: "security" } as const] : []),
    ...channelConcerns(state),
    ...lapsed.map(({ name }) => ({ text: t("overview.lapsed", { name }), page: "users" }) as const),
  ];
}
