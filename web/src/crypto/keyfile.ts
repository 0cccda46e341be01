// Reads a file with a key from another program, and says truly why a key cannot be used.

import * as openpgp from "openpgp/lightweight";
import { Failure } from "../failure";
import { decodeText } from "../textfile";
import { type Bytes, fromBase64 } from "./format";
import { ANY_TIME } from "./settings";

/** A key, and the part of it to encrypt to. */
export interface UsableKey {
  key: openpgp.PublicKey;
  keyID: openpgp.KeyID;
}

const { packet: TAGS } = openpgp.enums;
// The library looks a tag up as a property, although its types ask for a Map.
const PACKETS = Object.fromEntries(
  [
    openpgp.PublicKeyPacket,
    openpgp.PublicSubkeyPacket,
    openpgp.SecretKeyPacket,
    openpgp.SecretSubkeyPacket,
    openpgp.UserIDPacket,
    openpgp.UserAttributePacket,
    openpgp.SignaturePacket,
  ].map((packetClass) => [packetClass.tag, packetClass]),
) as unknown as Map<openpgp.enums.packet, object>;

const UNDERSTOOD_BY_GNUPG = ["rsaEncryptSign", "rsaEncrypt", "ecdh"];
const MIN_RSA_BITS = 2047;
/** Lets the library find a key that it would refuse, so that the refusal can name its reason. */
const ANY_ALGORITHM = { rejectPublicKeyAlgorithms: new Set<never>(), rejectCurves: new Set<never>(), minRSABits: 0 };

/** Returns the content of armor that mail or a web page may have indented, quoted, joined or robbed of its blank line. */
function dearmor(block: string): Bytes {
  // The data follows any headers, and begins with one of the two letters that a public key's packet gives.
  const data = block.match(/(?:^|[\s>\p{Pd}])([mx][\w+/]{40}.*)/su)?.[1] ?? "";
  const content = fromBase64(data.replace(/[\s>\p{Pd}\p{Cf}]/gu, "").replace(/=[\w+/]{4}$/, ""));
  if (content.length === 0) throw new Failure("external_key_unreadable");
  return content;
}

function blocksIn(file: string | Bytes): Bytes[] {
  const text = typeof file === "string" ? file : decodeText(file).text;
  if (/BEGIN\sPGP\s(PRIVATE|SECRET)\sKEY/.test(text)) throw new Failure("external_key_private");
  const armored = [...text.matchAll(/BEGIN\sPGP\sPUBLIC\sKEY\sBLOCK(.*?)(?:END\sPGP|$)/gs)];
  if (armored.length > 0 || typeof file === "string") return armored.map(([, block = ""]) => dearmor(block));
  return [file];
}

const tagOf = (packet: openpgp.AnyPacket) =>
  packet instanceof openpgp.UnparseablePacket ? packet.tag : (packet.constructor as typeof openpgp.BasePacket).tag;

/** Splits a file into the packets of each key. */
async function keysIn(file: string | Bytes): Promise<openpgp.AnyPacket[][]> {
  const keys: openpgp.AnyPacket[][] = [];
  for (const block of blocksIn(file)) {
    const packets = await openpgp.PacketList.fromBinary(block, PACKETS).catch(() => {
      // A block that is damaged could be the one that revokes another.
      throw new Failure("external_key_unreadable");
    });
    for (const packet of packets) {
      const tag = tagOf(packet);
      if (tag === TAGS.secretKey || tag === TAGS.secretSubkey) throw new Failure("external_key_private");
      if (tag === TAGS.publicKey) keys.push([]);
      keys[keys.length - 1]?.push(packet);
    }
  }
  return keys;
}

const isUnknownKey = (packet: openpgp.AnyPacket | undefined) =>
  packet instanceof openpgp.UnparseablePacket && [TAGS.publicKey, TAGS.publicSubkey].includes(packet.tag);

function faultOfAlgorithm(part: openpgp.PublicKey | openpgp.Subkey): Failure | undefined {
  const { algorithm, bits = MIN_RSA_BITS, curve } = part.getAlgorithmInfo();
  if (algorithm === "dsa" || algorithm === "elgamal" || (algorithm.startsWith("rsa") && bits < MIN_RSA_BITS))
    return new Failure("external_key_weak");
  if (curve === "secp256k1") return new Failure("external_key_unsupported");
  return part.keyPacket.version === 4 && algorithm !== "ed25519" && algorithm !== "ed448"
    ? undefined
    : new Failure("external_key_too_new");
}

/** The parts that are meant for encrypting and are valid at a time, whatever their algorithm. The newest is first. */
async function encryptingParts(key: openpgp.PublicKey, date: Date) {
  const parts = await Promise.all(
    key
      .getKeyIDs()
      .map((keyID) =>
        key.getEncryptionKey(keyID, date, undefined, { ...openpgp.config, ...ANY_ALGORITHM }).catch(() => []),
      ),
  );
  return (parts.flat() as (openpgp.PublicKey | openpgp.Subkey)[]).sort(
    (a, b) => Number(a === key) - Number(b === key) || Number(b.getCreationTime()) - Number(a.getCreationTime()),
  );
}

/** Says why no part of a key can encrypt at a time. */
async function whyNoPart(key: openpgp.PublicKey, date: Date): Promise<Failure> {
  if (key.revocationSignatures.length > 0) return new Failure("external_key_revoked");
  if (key.getUserIDs().length === 0 && key.keyPacket.version === 4) return new Failure("external_key_no_user_id");
  const [timeless] = await encryptingParts(key, ANY_TIME);
  if (timeless) {
    const begun = Math.max(Number(timeless.getCreationTime()), Number(key.getCreationTime()));
    return begun > Number(date) ? new Failure("external_key_not_yet_valid") : new Failure("external_key_expired");
  }
  const revoked = [...key.subkeys, ...key.users].some((part) => part.revocationSignatures.length > 0);
  return revoked ? new Failure("external_key_revoked") : new Failure("external_key_cannot_encrypt");
}

async function judge(key: openpgp.PublicKey, hasUnknownPart: boolean, date: Date): Promise<UsableKey | Failure> {
  const parts = await encryptingParts(key, date);
  const faultOf = (part: (typeof parts)[number]) =>
    faultOfAlgorithm(key) ??
    faultOfAlgorithm(part) ??
    (UNDERSTOOD_BY_GNUPG.includes(part.getAlgorithmInfo().algorithm) ? undefined : new Failure("external_key_too_new"));
  const usable = parts.find((part) => !faultOf(part));
  if (usable) return { key, keyID: usable.getKeyID() };
  const fault = parts[0] && faultOf(parts[0]);
  return fault ?? (hasUnknownPart ? new Failure("external_key_unsupported") : whyNoPart(key, date));
}

/** Judges each key in a file. Copies of one key count as one, so that the copy that renews or revokes it is heeded. */
async function verdictsOn(file: string | Bytes, date: Date): Promise<(UsableKey | Failure)[]> {
  const verdicts: Failure[] = [];
  const byFingerprint = new Map<string, { key: openpgp.PublicKey; hasUnknownPart: boolean }>();
  for (const packets of await keysIn(file)) {
    if (isUnknownKey(packets[0])) {
      verdicts.push(new Failure("external_key_unsupported"));
      continue;
    }
    const list = new openpgp.PacketList<openpgp.AnyPacket>();
    list.push(...packets);
    const copy = new openpgp.PublicKey(list);
    const earlier = byFingerprint.get(copy.getFingerprint());
    byFingerprint.set(copy.getFingerprint(), {
      key: earlier ? await earlier.key.update(copy, date) : copy,
      hasUnknownPart: earlier?.hasUnknownPart || packets.some(isUnknownKey),
    });
  }
  const judging = [...byFingerprint.values()].map(({ key, hasUnknownPart }) => judge(key, hasUnknownPart, date));
  return [...verdicts, ...(await Promise.all(judging))];
}

/** Returns the one key in a file, armored or not, that can be encrypted to at a time in a form that GnuPG 2.2 opens. */
export async function readUsableKey(file: string | Bytes, date: Date): Promise<UsableKey> {
  const verdicts = await verdictsOn(file, date);
  const [usable, another] = verdicts.filter((verdict): verdict is UsableKey => !(verdict instanceof Failure));
  if (another) throw new Failure("external_key_several");
  if (usable) return usable;
  // Of an old key and a current one, the current one is the one that was meant.
  const faults = verdicts.filter((verdict) => verdict instanceof Failure);
  const isOld = ({ code }: Failure) => code === "external_key_expired" || code === "external_key_revoked";
  throw faults.find((fault) => !isOld(fault)) ?? faults[0] ?? new Failure("external_key_unreadable");
}
