import type { Attempt } from "../../api/attempt";
import { request } from "../../api/request";
import { fetchSite } from "../../api/site";
import { accountPlace } from "../../crypto/format";
import { parseRecoveryKey } from "../../crypto/receipt";
import { newStaffVault, openSigned, type Vault } from "../../crypto/vault";
import { Failure, hasCode } from "../../failure";
import { passwordForms } from "../../typed";
import { UNREADABLE_PIN } from "../approval";
import type { LinkPin } from "../session";
import { stopIfAborted } from "../transfer/running";
import { type Credentials, type Progress, recoverySalt, requestToken, stretch } from "./credentials";
import { StaffSession } from "./session";

/** A sign-in whose password was right, and that waits for a code. It spares stretching the password again. */
export interface CodeNeeded {
  finish(code: string, attempt: Attempt): Promise<StaffSession>;
  cancel(): void;
}

async function begin(
  vault: Vault,
  credentials: Credentials,
  linkPin: LinkPin,
  attempt: Attempt,
  code?: string,
): Promise<StaffSession> {
  const reply = await requestToken(credentials, code, attempt);
  if (reply.enc_private_key) await vault.call("unlock", reply.enc_private_key, credentials.hash);
  const session = new StaffSession(vault, credentials, reply, linkPin);
  if (reply.enc_own_data) {
    const { body } = await openSigned(vault, reply.enc_own_data, accountPlace("own_data"), null);
    session.rememberedPin = body ? String(body.site_key ?? "") || undefined : UNREADABLE_PIN;
  }
  stopIfAborted(attempt.signal);
  return session;
}

export async function signIn(
  { username, secret, byRecovery }: { username: string; secret: string; byRecovery: boolean },
  linkPin: LinkPin,
  onProgress: Progress,
  attempt: Attempt,
): Promise<StaffSession | CodeNeeded> {
  const forms = byRecovery ? [parseRecoveryKey(secret)] : passwordForms(secret);
  const vault = newStaffVault();
  try {
    // The site comes too, for its clock: our timer stands still while a device sleeps.
    const [stored] = await Promise.all([
      request("POST /auth/salt", { body: { username } }, attempt),
      fetchSite(),
      vault.call("ready"),
    ]);
    const salt = byRecovery ? recoverySalt(stored) : stored;
    for (const form of forms) {
      const credentials = { username, salt, byRecovery, hash: await stretch(vault, form, salt, onProgress) };
      try {
        return await begin(vault, credentials, linkPin, attempt);
      } catch (error) {
        if (hasCode(error, "totp_needed"))
          return { finish: (code, attempt) => begin(vault, credentials, linkPin, attempt, code), cancel: vault.stop };
        if (!hasCode(error, "wrong_password")) throw error;
      }
    }
    throw new Failure("wrong_password");
  } catch (error) {
    vault.stop();
    throw error;
  }
}
