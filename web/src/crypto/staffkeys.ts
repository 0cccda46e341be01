// The private keys that a member of staff keeps besides their own: the site key, and their next key. Each is stored
// as an item that only they can open.

import * as openpgp from "openpgp/lightweight";
import { Failure } from "../failure";
import { accountPlace, fromBase64, type List, type SiteKey } from "./format";
import { held, passphraseFor, present } from "./held";
import { keyPacketFor, openItem, sealItem, sessionKeyIn } from "./items";
import { generateKey, lockKey, readPublicKey } from "./keys";
import { config } from "./settings";
import { signList } from "./signedlist";

type KeyKind = "site_key" | "next_key";

const ownPublicKey = () => present(held.key).toPublic();

function sealKey(kind: KeyKind, key: openpgp.PrivateKey, reader: openpgp.PublicKey, serverTime: number) {
  const author = kind === "site_key" ? key : present(held.key);
  return sealItem({ place: accountPlace(kind), body: key.armor(), serverTime }, author, [reader]);
}

async function openKey(kind: KeyKind, armored: string, author: openpgp.PublicKey) {
  const { body } = await openItem(armored, accountPlace(kind), present(held.key), author);
  if (!body) throw new Failure("key_does_not_open");
  return openpgp.readPrivateKey({ armoredKey: body });
}

const openSiteKey = async ({ publicKey, encSiteKey }: SiteKey) =>
  openKey("site_key", encSiteKey, await readPublicKey(publicKey));

async function movePacket(packet: string | undefined): Promise<string | undefined> {
  const reader = present(held.nextKey).toPublic();
  try {
    const message = await openpgp.readMessage({ binaryMessage: fromBase64(String(packet)), config });
    return await keyPacketFor(await sessionKeyIn(message, present(held.key)), reader);
  } catch {
    // A hostile author's packet, which the old key does not open either.
    return undefined;
  }
}

export const staffKeys = {
  describeOwnKey: () => ({
    fingerprint: ownPublicKey().getFingerprint(),
    modern: ownPublicKey().keyPacket.version === 6,
  }),

  async makeSiteKey(serverTime: number): Promise<SiteKey> {
    const key = await generateKey("modern", serverTime);
    return {
      publicKey: key.toPublic().armor(),
      encSiteKey: await sealKey("site_key", key, ownPublicKey(), serverTime),
    };
  },

  signList: async (list: List, siteKey: SiteKey) => signList(list, await openSiteKey(siteKey)),

  copySiteKey: async (siteKey: SiteKey, reader: string, serverTime: number) =>
    sealKey("site_key", await openSiteKey(siteKey), await readPublicKey(reader), serverTime),

  async makeNextKey(profile: string, serverTime: number) {
    const key = await generateKey(profile, serverTime);
    return {
      public_key: key.toPublic().armor(),
      enc_next_key: await sealKey("next_key", key, ownPublicKey(), serverTime),
    };
  },

  /** Returns the next key's public half, once this browser has shown that it can use the key. */
  async loadNextKey(encNextKey: string): Promise<string> {
    const key = await openKey("next_key", encNextKey, ownPublicKey());
    const place = accountPlace("own_data");
    const trial = await sealItem({ place, body: {}, serverTime: 0 }, key, [key.toPublic()]);
    if ((await openItem(trial, place, key, key.toPublic())).problem) throw new Failure("crypto_failed");
    held.nextKey = key;
    return key.toPublic().armor();
  },

  movePackets: (packets: { report_id: string; item_id: string; packet?: string }[]) =>
    Promise.all(
      packets.map(async ({ report_id, item_id, packet }) => ({ report_id, item_id, packet: await movePacket(packet) })),
    ),

  /** Returns what the server must store in the same step as it switches keys. */
  async prepareNextKey(hash: string, ownData: object | undefined, serverTime: number) {
    const key = present(held.nextKey);
    return {
      enc_private_key: await lockKey(key, passphraseFor(hash)),
      enc_own_data:
        ownData &&
        (await sealItem({ place: accountPlace("own_data"), body: ownData, serverTime }, key, [key.toPublic()])),
    };
  },

  switchToNextKey(): void {
    held.key = present(held.nextKey);
    held.nextKey = undefined;
  },
};
