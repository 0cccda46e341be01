import * as openpgp from "openpgp/lightweight";
import { Failure } from "../failure";
import type { List, ListedPerson, SignedList } from "./format";
import { readPublicKey } from "./keys";
import { sha256 } from "./segments";
import { ANY_TIME, config } from "./settings";

const MAX_LIFETIME = 366 * 86_400_000;

const utf8 = (text: string) => new TextEncoder().encode(text);

export const fingerprintOf = async (armoredKey: string) => (await readPublicKey(armoredKey)).getFingerprint();

/** Returns the entry that would approve a reader's key under their name and a role. */
export async function listedPerson(
  { id, name, public_key }: Record<"id" | "name" | "public_key", string>,
  role: string,
): Promise<ListedPerson> {
  return { fingerprint: await fingerprintOf(public_key), role, name_sha256: await sha256(utf8(`${id}\n${name}`)) };
}

export async function signList(list: List, siteKey: openpgp.PrivateKey): Promise<SignedList> {
  const document = JSON.stringify({ v: 1, kind: "signed_list", ...list });
  const message = await openpgp.createMessage({ binary: utf8(document) });
  const date = new Date(Math.max(Date.parse(list.issued_at), siteKey.getCreationTime().getTime()));
  const signature = await openpgp.sign({ message, signingKeys: siteKey, detached: true, date, config });
  return { site_key: siteKey.toPublic().armor(), document, signature: String(signature) };
}

/** Returns the list if its site key signed it. The caller checks that key's fingerprint, and the list's expiry. */
export async function verifyList(signed: SignedList): Promise<List> {
  try {
    const { signatures } = await openpgp.verify({
      message: await openpgp.createMessage({ binary: utf8(signed.document) }),
      signature: await openpgp.readSignature({ armoredSignature: signed.signature, config }),
      verificationKeys: await readPublicKey(signed.site_key),
      date: ANY_TIME,
      config,
    });
    const list = JSON.parse(signed.document);
    const lifetime = Date.parse(list.expires_at) - Date.parse(list.issued_at);
    if ((await signatures[0]?.verified) && list.v === 1 && list.kind === "signed_list" && lifetime <= MAX_LIFETIME)
      return { ...list, people: list.people ?? [], channels: list.channels ?? [] };
  } catch {
    // The same refusal as for a wrong signature.
  }
  throw new Failure("list_forged");
}
