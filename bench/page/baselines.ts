// Runs on the main thread of an empty page, beside the 2016 libraries.

import { RECEIPT_LOG_N, toHex } from "../../web/src/crypto/format";
import { derive } from "../../web/src/crypto/secret";

type OldKeys = { keys: object[] };
declare const openpgp: {
  generateKey(options: object): Promise<{ key: { decrypt(passphrase: string): boolean; toPublic(): object } }>;
  encrypt(options: object): Promise<{ data: string }>;
  key: { readArmored(armored: string): OldKeys };
};
declare function scrypt(
  ...args: [secret: string, salt: string, logN: number, r: number, size: number, pauseEvery: number, done: Done]
): void;
type Done = (key: number[]) => void;

const RECEIPT = "1234567890123456";
const SALT = "c2FsdHNhbHRzYWx0c2FsdA==";

/** Times the product's own scrypt at the lowest cost that it accepts. */
export async function oneScrypt(): Promise<number> {
  const start = performance.now();
  await derive(RECEIPT, SALT, RECEIPT_LOG_N);
  return performance.now() - start;
}

/** Times what Send took in 2016: derive, make a locked key, and sign and encrypt the answers. scrypt never pauses. */
export async function sendIn2016(data: string, recipientKeys: string[]): Promise<number> {
  const start = performance.now();
  const derived = await new Promise<number[]>((done) => scrypt(RECEIPT, SALT, RECEIPT_LOG_N, 8, 64, 0, done));
  const passphrase = toHex(Uint8Array.from(derived));
  const { key } = await openpgp.generateKey({
    userIds: [{ name: "Letterlock" }],
    numBits: 2048,
    passphrase,
    unlocked: true,
  });
  const publicKeys = [...recipientKeys.flatMap((armored) => openpgp.key.readArmored(armored).keys), key.toPublic()];
  const sealed = await openpgp.encrypt({ data, publicKeys, privateKeys: key });
  if (publicKeys.length <= recipientKeys.length || !sealed.data.includes("PGP MESSAGE"))
    throw new Error("Not encrypted");
  return performance.now() - start;
}
