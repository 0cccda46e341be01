import { type Options, request } from "../api/request";
import type { Site } from "../api/types";
import { RECEIPT_LOG_N } from "../crypto/format";
import { parseReceipt } from "../crypto/receipt";
import { newVault } from "../crypto/vault";
import { Failure } from "../failure";
import { UNREADABLE_PIN } from "./approval";
import { type LinkPin, Session } from "./session";

export type ReceiptSession = Session & { reportID: string };

export async function signInByReceipt(
  site: Site,
  typed: string,
  linkPin: LinkPin,
  onProgress: (done: number) => void,
  signal?: AbortSignal,
): Promise<ReceiptSession> {
  const receipt = parseReceipt(typed);
  const vault = newVault();
  try {
    const receipt_hash = await vault.call("stretch", receipt, site.node_salt, RECEIPT_LOG_N, onProgress);
    const signIn = (options?: Options) => request("POST /auth/receipt", { body: { receipt_hash } }, options);
    const reply = await signIn({ signal });
    // An imported report's whistleblower has no key.
    if (reply.wb_enc_private_key) await vault.call("unlock", reply.wb_enc_private_key, receipt_hash);
    if (signal?.aborted) throw new Failure("cancelled");
    const renewToken = async (options: Options) => (await signIn(options)).session_token;
    const session = new Session(vault, undefined, reply.session_token, renewToken, linkPin);
    session.isKeyless = !reply.wb_enc_private_key;
    // Until their answers have opened, it is not known that they have no pin.
    if (!session.isKeyless) session.rememberedPin = UNREADABLE_PIN;
    return Object.assign(session, { reportID: reply.report_id });
  } catch (error) {
    vault.stop();
    throw error;
  }
}
