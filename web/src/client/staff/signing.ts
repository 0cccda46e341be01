// What an admin signs. Only the last list that their pinned key signed is trusted: whatever else the server says
// is shown as a change.

import type { Attempt } from "../../api/attempt";
import { UNATTENDED } from "../../api/request";
import { fetchSite, serverTime } from "../../api/site";
import type { AdminChannel, Schemas } from "../../api/types";
import type { List, ListedPerson, SiteKey } from "../../crypto/format";
import { hasCode } from "../../failure";
import { isListed, pinnedList } from "../approval";
import type { StaffSession } from "./session";

const DAY = 86_400_000;

/** A key that could be on the list. */
export interface Candidate {
  user: Schemas["StaffKey"];
  person: ListedPerson;
  /** It is to replace the user's current key. */
  isNext: boolean;
  approved: boolean;
  /** The name that it was approved under, if that has changed. */
  formerName?: string;
}

export interface Signing {
  /** The site has a list, though perhaps not under the pinned key. */
  hasList: boolean;
  current: List | undefined;
  /** Of the list that the next one replaces, so that it cannot undo what a colleague has signed since. */
  version: string | undefined;
  /** Undefined unless this admin can sign. */
  siteKey: SiteKey | undefined;
  candidates: Candidate[];
  admins: (Schemas["StaffKey"] & { fingerprint: string })[];
  channels: AdminChannel[];
}

async function candidatesOf({ vault }: StaffSession, user: Schemas["StaffKey"], current: List | undefined) {
  const candidates: Candidate[] = [];
  for (const public_key of [user.public_key, user.next_public_key]) {
    if (!public_key) continue;
    const under = (name: string) => vault.call("listedPerson", { id: user.id, name, public_key }, user.role);
    const { name, signed_name = name } = user;
    const approved = current !== undefined && isListed(current, await under(signed_name));
    const formerName = approved && signed_name !== name ? signed_name : undefined;
    candidates.push({ user, person: await under(name), isNext: public_key !== user.public_key, approved, formerName });
  }
  return candidates;
}

export async function loadSigning(session: StaffSession): Promise<Signing> {
  // The version comes first, so that it is never newer than the list.
  const { keys, list_version } = await session.request("GET /admin/keys", {});
  const [site, { channels }, { enc_site_key }] = await Promise.all([
    fetchSite(),
    session.request("GET /admin/channels", {}),
    session.refresh(),
  ]);
  const current =
    site.signed_list && session.pins.length > 0
      ? await pinnedList(session.vault, site, session.pins).catch((error) => {
          if (!hasCode(error, "wrong_site_key", "list_forged")) throw error;
          return undefined;
        })
      : undefined;
  const publicKey = site.signed_list?.site_key;
  const isPinned = publicKey && session.rememberedPin === (await session.vault.call("fingerprintOf", publicKey));
  const signing: Signing = {
    hasList: site.signed_list !== undefined,
    current,
    version: list_version,
    siteKey: isPinned && enc_site_key ? { publicKey, encSiteKey: enc_site_key } : undefined,
    candidates: [],
    admins: [],
    channels,
  };
  for (const user of keys) {
    if (user.role !== "admin") signing.candidates.push(...(await candidatesOf(session, user, current)));
    else signing.admins.push({ ...user, fingerprint: await session.vault.call("fingerprintOf", user.public_key) });
  }
  return signing;
}

/** The keys that stay approved, and the ticked ones. A next key counts only together with the current one. */
export function included({ candidates }: Signing, ticked: string[]): Candidate[] {
  const chosen = candidates.filter(({ approved, person }) => approved || ticked.includes(person.fingerprint));
  return chosen.filter(({ isNext, user }) => !isNext || chosen.some((other) => other.user === user && !other.isNext));
}

/** Someone who is disabled stays on the list for the reports that they have, but on no channel. */
export function membersOf(channel: AdminChannel, role: "recipient" | "custodian", keys: Candidate[]): Candidate[] {
  return keys.filter(({ user }) => user.role === role && !user.disabled && channel[`${role}_ids`]?.includes(user.id));
}

function contentOf({ channels }: Signing, keys: Candidate[]): Pick<List, "people" | "channels"> {
  const fingerprints = (members: Candidate[]) => members.map(({ person }) => person.fingerprint);
  return {
    people: keys.map(({ person }) => person),
    channels: channels.map((channel) => ({
      id: channel.id,
      recipients: fingerprints(membersOf(channel, "recipient", keys)),
      custodians: fingerprints(membersOf(channel, "custodian", keys)),
    })),
  };
}

const factsOf = ({ people, channels }: Pick<List, "people" | "channels">) =>
  [
    ...people.map(({ fingerprint, name_sha256 }) => fingerprint + name_sha256),
    ...channels.flatMap(({ id, recipients, custodians }) =>
      [...(recipients ?? []), ...(custodians ?? [])].map((key) => id + key),
    ),
  ]
    .sort()
    .join();

/** Reports whether names, channels or removed keys have changed since the list was signed. */
export const hasChanges = (signing: Signing) =>
  signing.current !== undefined && factsOf(signing.current) !== factsOf(contentOf(signing, included(signing, [])));

export const waitingKeys = ({ candidates }: Signing) =>
  candidates.filter(({ approved, user }) => !approved && !user.disabled).length;

export const expiryAfter = (days: number) => new Date(serverTime() + days * DAY - 1000).toISOString();

/** Signs and publishes a list. With no site key, it makes one and pins it. */
export async function publish(
  session: StaffSession,
  signing: Signing,
  keys: Candidate[],
  days: number,
  attempt: Attempt,
): Promise<void> {
  const { vault } = session;
  const siteKey = signing.siteKey ?? (await vault.call("makeSiteKey", serverTime()));
  const list = {
    issued_at: new Date(serverTime()).toISOString(),
    expires_at: expiryAfter(days),
    ...contentOf(signing, keys),
  };
  const signed = await vault.call("signList", list, siteKey);
  const enc_site_key = signing.siteKey ? undefined : siteKey.encSiteKey;
  await session.request(
    "PUT /admin/signed-list",
    { body: { ...signed, enc_site_key, version: signing.version } },
    attempt,
  );
  // Cancel comes too late for this: without it, the admin would distrust their own new key.
  if (enc_site_key) await session.pin(await vault.call("fingerprintOf", siteKey.publicKey), UNATTENDED);
}
