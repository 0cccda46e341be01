// Recipients whose keys are of the kind, and so of the size and cost, that the page makes.

import * as openpgp from "openpgp";
import { Caller, derive, PASSWORD } from "./api";
import { DEFAULT_PASSWORD } from "./site";

export async function generateKey(profile: string, passphrase?: string) {
  const modern = profile === "modern";
  const config = { s2kIterationCountByte: 96, v6Keys: modern, aeadProtect: modern };
  const { privateKey, publicKey } = await openpgp.generateKey({
    ...(modern ? { type: "curve25519" } : { type: "rsa", rsaBits: 2048 }),
    userIDs: [{ name: "Letterlock" }],
    date: new Date(Date.now() - 60_000),
    passphrase,
    config,
  });
  return { privateKey, publicKey };
}

/** Adds the recipients editor and counsel to a new site. */
export async function addRecipients(site) {
  const admin = await new Caller(site).claim("admin");
  const { profile } = await admin.call("GET /site");
  for (const username of ["editor", "counsel"]) {
    await admin.call("POST /admin/users", { username, name: username, role: "recipient" });
    const user = await new Caller(site).signIn(username, DEFAULT_PASSWORD);
    const secret = derive(PASSWORD, user.salt.user_salt);
    const { privateKey, publicKey } = await generateKey(profile, secret.passphrase);
    await user.call("PUT /me/credentials", {
      old_auth_token_hash: user.secret.hash,
      new_auth_token_hash: secret.hash,
      enc_private_key: privateKey,
      public_key: publicKey,
    });
  }
}
