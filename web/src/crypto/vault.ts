import { type Remote, startWorker } from "../worker/start";
import type { KeyOrOwn, Opened, Place } from "./format";
import type { Bodies, Kind } from "./kinds";
import type { StaffKeyring } from "./staff-worker";

/** The page's handle on a crypto worker, which holds at most one person's key. */
export type Vault = Remote<StaffKeyring>;

/** It lacks the calls that only staff make. */
export const newVault = (): Vault => startWorker("crypto-worker.js");

export const newStaffVault = (): Vault => startWorker("staff-worker.js");

/** Decrypts an item, and checks that author signed it for place. */
export function openSigned<K extends Kind>(vault: Vault, armored: string, place: Place<K>, author: KeyOrOwn) {
  return vault.call("open", armored, place, author) as Promise<Opened<Bodies[K]>>;
}
