import { serverTime } from "../api/site";
import { type Remote, startWorker } from "../worker/start";
import type { Bodies, Kind, Opened, Place, SessionKey } from "./format";
import type { KeyOrOwn } from "./keyring";
import type { StaffKeyring } from "./staff-worker";

/** The page's handle on a crypto worker, which holds at most one person's key. */
export type Vault = Remote<StaffKeyring>;

/** It lacks the calls that only staff make. */
export const newVault = (): Vault => startWorker("crypto-worker.js");

export const newStaffVault = (): Vault => startWorker("staff-worker.js");

export function seal<K extends Kind>(
  vault: Vault,
  place: Place<K>,
  body: Bodies[K],
  readers: KeyOrOwn[],
  sessionKey?: SessionKey,
) {
  return vault.call("seal", { place, body, sessionKey, serverTime: serverTime() }, readers);
}

export function open<K extends Kind>(vault: Vault, armored: string, place: Place<K>, author: KeyOrOwn) {
  return vault.call("open", armored, place, author) as Promise<Opened<Bodies[K]>>;
}
