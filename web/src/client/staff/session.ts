import type { Attempt } from "../../api/attempt";
import { type Options, Refusal, type UNATTENDED } from "../../api/request";
import { fetchSite, serverTime } from "../../api/site";
import type { Schemas, User } from "../../api/types";
import { accountPlace, passwordCost } from "../../crypto/format";
import type { Vault } from "../../crypto/vault";
import { Failure, hasCode } from "../../failure";
import { passwordForms } from "../../typed";
import { type LinkPin, Session } from "../session";
import { stopIfAborted } from "../transfer/running";
import { type Credentials, ifUnanswered, type Progress, requestToken, stretch } from "./credentials";

export class StaffSession extends Session {
  me: Schemas["Me"];
  /** What the user signed in with, and will again when their token expires. */
  credentials: Credentials;

  constructor(vault: Vault, credentials: Credentials, reply: Schemas["UserSession"], linkPin: LinkPin) {
    const renewToken = async (options: Options) => {
      const renewed = await requestToken(this.credentials, undefined, options);
      // The key was replaced on another page, so this one holds the wrong one.
      if (renewed.enc_private_key !== this.me.enc_private_key) throw new Refusal(401, { code: "sign_in_ended" });
      return renewed.session_token;
    };
    super(vault, String(reply.user.id), reply.session_token, renewToken, linkPin);
    this.me = reply;
    this.credentials = credentials;
  }

  get user(): User {
    return this.me.user;
  }

  /** What a request sends to show that the password is known. Call checkPassword first. */
  get proof(): Schemas["PasswordProof"] {
    return { auth_token_hash: this.credentials.hash };
  }

  async refresh(options?: Options): Promise<Schemas["Me"]> {
    this.me = await this.request("GET /me", {}, options);
    return this.me;
  }

  /** Keeps a site key's fingerprint in the user's own signed data. It replaces another only once that is stored. */
  async pin(fingerprint: string, attempt: Attempt | typeof UNATTENDED): Promise<void> {
    this.rememberedPin ??= fingerprint;
    const enc_own_data = await this.sealForSelf(accountPlace("own_data"), { site_key: fingerprint });
    await this.request("PUT /me/own-data", { body: { enc_own_data } }, attempt);
    this.rememberedPin = fingerprint;
  }

  /** Returns the form of the typed text that is the password. */
  async checkPassword(typed: string, onProgress: Progress, attempt: Attempt): Promise<string> {
    for (const form of passwordForms(typed)) {
      const hash = await stretch(this.vault, form, this.credentials.salt, onProgress);
      stopIfAborted(attempt.signal);
      if (hash === this.credentials.hash) return form;
    }
    throw new Failure("wrong_old_password");
  }

  /** Stretches a password at a profile's cost. */
  async credentialsFor(password: string, profile: string, onProgress: Progress): Promise<Credentials> {
    const salt = { ...this.credentials.salt, kdf_log_n: passwordCost(profile) };
    return { username: this.credentials.username, salt, hash: await stretch(this.vault, password, salt, onProgress) };
  }

  /** Locks the user's key with a new password. The first time, it makes the key. */
  async setPassword(typed: string, onProgress: Progress, attempt: Attempt): Promise<void> {
    const { profile } = await fetchSite();
    const chosen = await this.credentialsFor(typed.normalize("NFC"), profile, onProgress);
    stopIfAborted(attempt.signal);
    const key = await this.vault.call("lock", chosen.hash, profile, serverTime());
    const first = !this.me.enc_private_key;
    const body = {
      old_auth_token_hash: this.credentials.hash,
      new_auth_token_hash: chosen.hash,
      kdf_log_n: chosen.salt.kdf_log_n,
      enc_private_key: key.encPrivateKey,
      public_key: first ? key.publicKey : undefined,
    };
    await this.request("PUT /me/credentials", { body }, attempt).catch((error) => {
      // The old password was checked, so an earlier attempt must have changed it.
      if (hasCode(error, "wrong_old_password")) throw new Failure("password_unconfirmed");
      ifUnanswered(attempt, "password_unconfirmed")(error);
    });
    this.credentials = chosen;
    this.me = { ...this.me, enc_private_key: key.encPrivateKey, user: { ...this.user, password_change_needed: false } };
  }
}
