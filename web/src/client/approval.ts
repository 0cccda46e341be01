// A client with a pin encrypts only to keys on a current list that the pinned site key signed.

import { fetchSite, lastSite, serverTime } from "../api/site";
import type { Reader, Site } from "../api/types";
import type { List, ListedPerson } from "../crypto/format";
import type { Vault } from "../crypto/vault";
import { Failure } from "../failure";

/** Stands for a remembered pin that does not open. It matches no key. */
export const UNREADABLE_PIN = "unreadable";

export interface Wanted {
  readers: Reader[];
  role: "recipient" | "custodian";
  /** Demands that they are approved for this channel, and not only for the site. */
  channelID?: string;
}

let deviceClockIsWrong = false;
let verified: { signed: Site["signed_list"]; list: List } | undefined;

/** Returns the list that the site shows if it is signed by the pinned key, whether or not it has expired. */
export async function pinnedList(vault: Vault, { signed_list: signed }: Site, pins: string[]): Promise<List> {
  if (!signed) throw new Failure("list_missing");
  const fingerprint = await vault.call("fingerprintOf", signed.site_key).catch(() => "");
  if (pins.some((pin) => pin !== fingerprint)) throw new Failure("wrong_site_key");
  if (verified?.signed !== signed) verified = { signed, list: await vault.call("verifyList", signed) };
  return verified.list;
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

async function check(vault: Vault, site: Site, pins: string[], { readers, role, channelID }: Wanted) {
  const list = await pinnedList(vault, site, pins);
  checkCurrent(list);
  const onChannel = list.channels.find(({ id }) => id === channelID)?.[`${role}s`] ?? [];
  // Hiding the custodians would have an identity go to the recipients unguarded.
  if (readers.length === 0 && onChannel.length > 0) throw new Failure("custodians_hidden");
  for (const reader of readers) {
    const person = await vault.call("listedPerson", reader, role);
    if (!isListed(list, person) || (channelID !== undefined && !onChannel.includes(person.fingerprint)))
      throw new Failure("key_not_approved");
  }
}

/** Fails unless every wanted key is approved. With no pins, it takes the server's word. */
export async function checkApproved(vault: Vault, pins: string[], wanted: Wanted): Promise<void> {
  if (pins.length === 0) return;
  // The list may have been signed anew since this page last fetched it.
  await check(vault, await lastSite(), pins, wanted).catch(async () => check(vault, await fetchSite(), pins, wanted));
}
