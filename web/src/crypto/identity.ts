import { fromBase64, type Opened, type SessionKey, toBase64 } from "./format";
import { pad, parseJSON } from "./items";
import { type Bodies, isBody } from "./kinds";
import { decryptPacket, encryptPacket } from "./segments";

/** The inner lock of an identity: one padded SEIPD packet, in base64. */
export async function lockIdentity(innerKey: SessionKey, identity: unknown): Promise<string> {
  return toBase64(await encryptPacket(innerKey, pad(JSON.stringify(identity))));
}

export async function unlockIdentity(sessionKey: SessionKey, locked: string): Promise<Opened<Bodies["answers"]>> {
  try {
    const body = parseJSON(await decryptPacket(sessionKey, fromBase64(locked)));
    return isBody("answers", body) ? { body, sessionKey, header: {} } : { problem: "damaged" };
  } catch {
    return { problem: "damaged" };
  }
}
