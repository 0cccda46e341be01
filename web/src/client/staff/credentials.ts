import type { Attempt } from "../../api/attempt";
import { type Options, request } from "../../api/request";
import type { Schemas } from "../../api/types";
import type { Vault } from "../../crypto/vault";
import { Failure } from "../../failure";

export type Progress = (done: number) => void;

/** What a member of staff signs in with. */
export interface Credentials {
  username: string;
  salt: Schemas["Salt"];
  hash: string;
  /** The hash is of the recovery key, and not of the password. */
  byRecovery?: boolean;
}

export const stretch = (vault: Vault, secret: string, salt: Schemas["Salt"], onProgress: Progress) =>
  vault.call("stretch", secret, salt.user_salt, salt.kdf_log_n, onProgress);

/** A recovery key has 140 bits, so it needs only the least stretching. */
export const recoverySalt = (salt: Schemas["Salt"]): Schemas["Salt"] => ({ ...salt, kdf_log_n: 14 });

/** Asks the server for a token. */
export function requestToken({ username, hash, byRecovery }: Credentials, totp_code?: string, options?: Options) {
  return byRecovery
    ? request("POST /auth/recovery", { body: { username, recovery_hash: hash, totp_code } }, options)
    : request("POST /auth/user", { body: { username, auth_token_hash: hash, totp_code } }, options);
}

/** Returns a handler that fails with code if the change may have been made, so that the page can say what to do now. */
export const ifUnanswered = (attempt: Attempt, code: string) => (error: unknown) => {
  throw attempt.changes.unanswered.size > 0 ? new Failure(code) : error;
};
