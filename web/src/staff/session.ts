import { request } from "../api/request";
import { provingWith, Session } from "../api/session";
import { fetchSite, serverTime } from "../api/site";
import type { Schemas, User } from "../api/types";
import { passwordForms } from "../crypto/format";
import { newVault, type Vault } from "../crypto/vault";
import { Failure, hasCode } from "../failure";

type Progress = (done: number) => void;

/** What a member of staff signs in with, and will again when their token expires. */
interface Credentials {
  username: string;
  salt: Schemas["Salt"];
  hash: string;
}

function signInWith(vault: Vault, { username, hash }: Credentials) {
  return request("POST /auth/user", { body: { username, auth_token_hash: hash } }, provingWith(vault));
}

const stretch = (vault: Vault, password: string, salt: Schemas["Salt"], onProgress: Progress) =>
  vault.call("stretch", password, salt.user_salt, salt.kdf_log_n, onProgress);

export class StaffSession extends Session {
  user: User;
  private hasKey: boolean;
  private readonly credentials: Credentials;

  constructor(vault: Vault, credentials: Credentials, reply: Schemas["UserSession"]) {
    super(
      vault,
      String(reply.user.id),
      reply.session_token,
      async () => (await signInWith(vault, credentials)).session_token,
    );
    this.user = reply.user;
    this.hasKey = Boolean(reply.enc_private_key);
    this.credentials = credentials;
  }

  async checkPassword(typed: string, onProgress: Progress): Promise<void> {
    for (const form of passwordForms(typed)) {
      if ((await stretch(this.vault, form, this.credentials.salt, onProgress)) === this.credentials.hash) return;
    }
    throw new Failure("wrong_old_password");
  }

  /** Locks the user's key with a new password. The first time, it makes the key. */
  async setPassword(typed: string, onProgress: Progress): Promise<void> {
    const { credentials, vault } = this;
    const { profile } = await fetchSite();
    const hash = await stretch(vault, typed.normalize("NFC"), credentials.salt, onProgress);
    const key = await vault.call("lock", hash, profile, serverTime());
    const body = {
      old_auth_token_hash: credentials.hash,
      new_auth_token_hash: hash,
      enc_private_key: key.encPrivateKey,
      public_key: this.hasKey ? undefined : key.publicKey,
    };
    await this.request("PUT /me/credentials", { body }).catch((error) => {
      throw hasCode(error, "network", "server_error", "wrong_old_password")
        ? new Failure("password_unconfirmed")
        : error;
    });
    credentials.hash = hash;
    this.hasKey = true;
    this.user = { ...this.user, password_change_needed: false };
  }
}

export async function signIn(username: string, password: string, onProgress: Progress): Promise<StaffSession> {
  const vault = newVault();
  try {
    // The site comes too, for its clock: our timer stands still while a device sleeps.
    const [salt] = await Promise.all([
      request("POST /auth/salt", { body: { username } }),
      fetchSite(),
      vault.call("ready"),
    ]);
    for (const form of passwordForms(password)) {
      const credentials = { username, salt, hash: await stretch(vault, form, salt, onProgress) };
      const reply = await signInWith(vault, credentials).catch((error) => {
        if (!hasCode(error, "wrong_password")) throw error;
      });
      if (!reply) continue;
      if (reply.enc_private_key) await vault.call("unlock", reply.enc_private_key, credentials.hash);
      return new StaffSession(vault, credentials, reply);
    }
    throw new Failure("wrong_password");
  } catch (error) {
    vault.stop();
    throw error;
  }
}
