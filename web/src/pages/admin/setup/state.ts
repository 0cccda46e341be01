// What an admin's first page knows of the site, and what of that waits for them.

import type { Options } from "../../../api/request";
import { serverTime } from "../../../api/site";
import type { Schemas } from "../../../api/types";
import { WARN_BEFORE_EXPIRY } from "../../../client/approval";
import type { StaffSession } from "../../../client/staff/session";
import { hasChanges, loadSigning, waitingKeys } from "../../../client/staff/signing";
import { localized, t } from "../../../i18n";
import type { Page } from "../../shared/staff/views";
import { type Directory, stateOf } from "../directory";
import type { Finding } from "./probe";

export interface SiteState extends Directory {
  setup: Schemas["Setup"];
  health: Schemas["PartHealth"][];
  /** Undefined if the site has no signed list. */
  list: ListState | undefined;
}

/** The signed list is either not one that this admin can trust, or else may be behind the people and channels. */
type ListState = "untrusted" | { isBehind: boolean; expiresAt: string };

/** Checking the signed list takes time, so its result stays until the keys or channels change. */
const listChecks = new WeakMap<StaffSession, { of: string; list: SiteState["list"] }>();

async function checkList(session: StaffSession): Promise<SiteState["list"]> {
  const signing = await loadSigning(session);
  if (!signing.current) return signing.hasList ? "untrusted" : undefined;
  return { isBehind: hasChanges(signing) || waitingKeys(signing) > 0, expiresAt: signing.current.expires_at };
}

export async function loadState(session: StaffSession, options?: Options): Promise<SiteState> {
  const [{ users }, { channels }, setup, { parts: health }, keys] = await Promise.all([
    session.request("GET /admin/users", {}, options),
    session.request("GET /admin/channels", {}, options),
    session.request("GET /admin/setup", {}, options),
    session.request("GET /admin/health", {}, options),
    session.request("GET /admin/keys", {}, options),
  ]);
  const state = { users, channels, setup, health };
  const of = JSON.stringify([keys, channels, session.pins]);
  const known = listChecks.get(session);
  if (known?.of === of) return { ...state, list: known.list };
  try {
    const list = await checkList(session);
    listChecks.set(session, { of, list });
    return { ...state, list };
  } catch {
    // One unreadable key must not hide the rest. Security shows the error.
    return { ...state, list: "untrusted" };
  }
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

function listConcerns({ list }: SiteState): Concern[] {
  if (!list) return [];
  if (list === "untrusted") return [{ text: t("overview.listUnchecked"), page: "security" }];
  const left = Date.parse(list.expiresAt) - serverTime();
  if (left < 0) return [{ text: t("overview.listExpired"), page: "security", isFailing: true }];
  if (list.isBehind) return [{ text: t("setup.unsigned"), page: "security" }];
  return left < WARN_BEFORE_EXPIRY ? [{ text: t("overview.listExpires"), page: "security" }] : [];
}

function healthConcerns({ health }: SiteState, proxy: Finding | "untested"): Concern[] {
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
    ...listConcerns(state),
    ...channelConcerns(state),
    ...lapsed.map(({ name }) => ({ text: t("overview.lapsed", { name }), page: "users" }) as const),
  ];
}
