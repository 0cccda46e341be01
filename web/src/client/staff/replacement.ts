// Replacing a key. Nothing changes for the user until the server switches everything in one step.

import type { Attempt } from "../../api/attempt";
import { UNATTENDED } from "../../api/request";
import { fetchSite, serverTime } from "../../api/site";
import { passwordCost } from "../../crypto/format";
import { Failure, hasCode } from "../../failure";
import type { Progress } from "./credentials";
import type { StaffSession } from "./session";

/** New items can arrive between the copying and the switch. */
const ROUNDS = 5;
const MAX_PAGES = 100_000;

/** Announces a next key of the site's profile. */
export async function beginReplacement(session: StaffSession, attempt: Attempt): Promise<void> {
  const { profile } = await fetchSite();
  const next = await session.vault.call("makeNextKey", profile, serverTime());
  await session.request("PUT /me/next-key", { body: { ...session.proof, ...next } }, attempt);
}

async function movePackets(session: StaffSession, onProgress: Progress, { signal }: Attempt): Promise<void> {
  let [cursor, moved, total] = ["", 0, 0];
  for (let pages = 0; pages < MAX_PAGES; pages++) {
    const page = await session.request("GET /me/next-key/packets", { query: { cursor } }, { signal });
    const packets = await session.vault.call("movePackets", page.packets);
    // The copies change nothing for the user until the switch.
    await session.request("POST /me/next-key/packets", { body: { packets } }, { signal, ...UNATTENDED });
    [cursor, moved, total] = [page.next, moved + packets.length, total || Number(page.total)];
    onProgress(moved / (total || 1));
    if (!cursor) return;
  }
  throw new Failure("bad_reply");
}

/** Moves every report to the next key, and locks that with the same password at the profile's cost. */
export async function finishReplacement(
  session: StaffSession,
  password: string,
  onProgress: Progress,
  attempt: Attempt,
): Promise<void> {
  const { vault, rememberedPin, credentials: old } = session;
  const [{ enc_next_key, enc_site_key }, { profile, signed_list }] = [await session.refresh(), await fetchSite()];
  const publicKey = await vault.call("loadNextKey", String(enc_next_key));
  const credentials =
    old.salt.kdf_log_n === passwordCost(profile) ? old : await session.credentialsFor(password, profile, onProgress);
  const siteKey = enc_site_key && signed_list && { publicKey: signed_list.site_key, encSiteKey: enc_site_key };
  const body = {
    ...(await vault.call("prepareNextKey", credentials.hash, { site_key: rememberedPin }, serverTime())),
    enc_site_key: siteKey && (await vault.call("copySiteKey", siteKey, publicKey, serverTime())),
    old_auth_token_hash: old.hash,
    new_auth_token_hash: credentials.hash,
    kdf_log_n: credentials.salt.kdf_log_n,
  };
  for (let round = 1; ; round++) {
    await movePackets(session, onProgress, attempt);
    try {
      await session.request("PUT /me/key", { body }, attempt);
      break;
    } catch (error) {
      // The server may have switched. Signing in again fetches whichever key it now has.
      if (attempt.changes.unanswered.size > 0 && !hasCode(error, "packets_remain")) {
        session.onEnded();
        throw new Failure("key_unconfirmed");
      }
      if (!hasCode(error, "packets_remain") || round === ROUNDS) throw error;
    }
  }
  await vault.call("switchToNextKey");
  session.credentials = credentials;
  session.me = { ...session.me, enc_private_key: body.enc_private_key };
}
