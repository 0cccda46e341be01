import * as openpgp from "openpgp/lightweight";
import { Failure } from "../failure";
import { config, modernConfig } from "./settings";

const DAY = 86_400_000;
const MAX_KEY_SIZE = 32 << 10;

/** Makes a key pair, dated to the start of the server's day so that it does not say when its owner began to type. */
export async function generateKey(profile: string, serverTime: number): Promise<openpgp.PrivateKey> {
  if (profile !== "classic" && profile !== "modern") throw new Failure("unsafe_server");
  const { privateKey } = await openpgp.generateKey({
    ...(profile === "modern" ? { type: "curve25519", config: modernConfig } : { type: "rsa", rsaBits: 2048, config }),
    userIDs: [{ name: "Letterlock" }],
    date: new Date(serverTime - (serverTime % DAY)),
    format: "object",
  });
  return privateKey;
}

export async function lockKey(privateKey: openpgp.PrivateKey, passphrase: string): Promise<string> {
  const options = { privateKey, passphrase, config: privateKey.keyPacket.version === 6 ? modernConfig : config };
  return (await openpgp.encryptKey(options)).armor();
}

/** Also fails for a key that was not locked, which a server could have planted. */
export async function unlockKey(armoredKey: string, passphrase: string): Promise<openpgp.PrivateKey> {
  try {
    return await openpgp.decryptKey({ privateKey: await openpgp.readPrivateKey({ armoredKey }), passphrase, config });
  } catch {
    throw new Failure("key_does_not_open");
  }
}

export async function readPublicKey(armoredKey: string): Promise<openpgp.PublicKey> {
  try {
    if (armoredKey.length > MAX_KEY_SIZE) throw new RangeError();
    return (await openpgp.readKey({ armoredKey, config })).toPublic();
  } catch {
    throw new Failure("bad_reader_key");
  }
}
