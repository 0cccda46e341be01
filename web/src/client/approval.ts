// A client with a pin encrypts only to keys on a current list that the pinned site key signed.

import { fetchSite, lastSite, serverTime } from "../api/site";
import type { Reader, Site } from "../api/types";
import type { CheckedKey, List, ListedPerson, SignedList } from "../crypto/format";
import type { Vault } from "../crypto/vault";
import { Failure } from "../failure";

/** Stands for a remembered pin that does not open. It matches no key. */
export const UNREADABLE_PIN = "unreadable";

/** How long before the signed list expires staff are warned, in milliseconds. */
export const WARN_BEFORE_EXPIRY = 30 * 86_400_000;

/** Whoever checks keys: a session, or a report on its way. With no pins, they take the server's word. */
export interface Checker {
  vault: Vault;
  pins: string[];
}

export type Role = "recipient" | "custodian";

let deviceClockIsWrong = false;
const verifiedLists = new WeakMap<SignedList, List>();

/** Returns the list that the site shows if it is signed by the pinned key, whether or not it has expired. */
export async function pinnedList(
  vault: Vault,
  { signed_list: signed }: Pick<Site, "signed_list">,
  pins: string[],
): Promise<List> {
  if (!signed) throw new Failure("list_missing");
  const fingerprint = await vault.call("fingerprintOf", signed.site_key).catch(() => "");
  if (pins.some((pin) => pin !== fingerprint)) throw new Failure("wrong_site_key");
  const list = verifiedLists.get(signed) ?? (await vault.call("verifyList", signed));
  verifiedLists.set(signed, list);
  return list;
}

/** A server could show an old list with a false time, but a device's clock may be far off too. Its owner knows. */
function checkCurrent({ expires_at }: List): void {
  if (serverTime() > Date.parse(expires_at)) throw new Failure("list_expired");
  if (Date.now() > Date.parse(expires_at) && !deviceClockIsWrong) {
    const failure = new Failure("list_expired_by_device");
    failure.override = () => {
      deviceClockIsWrong = true;
    };
    throw failure;
  }
}

export const isListed = (list: Pick<List, "people">, { fingerprint, role, name_sha256 }: ListedPerson) =>
  list.people.some(
    (other) => other.fingerprint === fingerprint && other.role === role && other.name_sha256 === name_sha256,
  );

/** Runs a check on the current list, if there is a pin. */
export async function checkList({ vault, pins }: Checker, check: (list: List) => unknown): Promise<void> {
  if (pins.length === 0) return;
  const checkOn = async (site: Site) => {
    const list = await pinnedList(vault, site, pins);
    checkCurrent(list);
    await check(list);
  };
  // The list may have been signed anew since this page last fetched it.
  await checkOn(await lastSite()).catch(async () => checkOn(await fetchSite()));
}

/**
 * Returns the keys of staff if they are approved in a role, and with channelID for that channel. Every key of a member
 * of staff that is encrypted to passes here.
 */
export async function approvedKeys(checker: Checker, staff: Reader[], role: Role, channelID?: string) {
  await checkList(checker, async (list) => {
    const onChannel = list.channels.find(({ id }) => id === channelID)?.[`${role}s`] ?? [];
    // Hiding the custodians would have an identity go to the recipients unguarded.
    if (staff.length === 0 && onChannel.length > 0) throw new Failure("custodians_hidden");
    for (const reader of staff) {
      const person = await checker.vault.call("listedPerson", reader, role);
      if (!isListed(list, person) || (channelID !== undefined && !onChannel.includes(person.fingerprint)))
        throw new Failure("key_not_approved");
    }
  });
  return staff.map(({ public_key }) => String(public_key) as CheckedKey);
}
