import { IN_BACKGROUND, type Options, type OptionsFor, Refusal, request, requestBytes } from "../api/request";
import { serverTime } from "../api/site";
import type { Input, Output, Route } from "../api/types";
import type { Place } from "../crypto/format";
import type { Bodies, Kind, Side } from "../crypto/kinds";
import { openSigned, type Vault } from "../crypto/vault";
import { hasCode } from "../failure";
import { Drafts, type KeptWork } from "./drafts";

const draftsPart = (number: number): Place<"answers"> => ({ kind: "answers", report_id: "drafts", id: String(number) });

/** So many characters fit in one item, however they are escaped. */
const DRAFTS_PART = /.{1,150000}/gs;

/** Unsent work while its page is locked. The texts are encrypted to their author, and files stay on the disk. */
export interface LockedDrafts {
  parts: string[];
  work: KeptWork;
}

/** Returns the site key's fingerprint from the link that the person came by, if it has one. */
export type LinkPin = () => string | undefined;

/** Signs in again with the same secret, and returns the new token. */
type RenewToken = (options: Options) => Promise<string>;

/** A sign-in with its unlocked key. It lives in memory only, and signs in again by itself when its token expires. */
export class Session {
  readonly vault: Vault;
  /** The user's id, or undefined for a whistleblower. */
  readonly userID: string | undefined;
  /** Unsent work, which outlives the page that it was begun on. */
  readonly drafts = new Drafts();
  /** The site key's fingerprint, from data that this person signed. */
  rememberedPin: string | undefined;
  /** Set for the whistleblower of an imported report, who has no key. */
  isKeyless = false;
  /** Called when the server no longer accepts the secret that this session signed in with. */
  onEnded = () => {};

  private token: string;
  private readonly renewToken: RenewToken;
  private readonly linkPin: LinkPin;
  private readonly closing = new AbortController();

  constructor(vault: Vault, userID: string | undefined, token: string, renewToken: RenewToken, linkPin: LinkPin) {
    this.linkPin = linkPin;
    this.vault = vault;
    this.userID = userID;
    this.token = token;
    this.renewToken = renewToken;
  }

  get side(): Side {
    return this.userID === undefined ? "whistleblower" : "recipient";
  }

  /** The site keys that the list must be signed by. A whistleblower's link overrides their old one: they cannot be asked. */
  get pins(): string[] {
    const pins = [this.linkPin(), this.rememberedPin].filter((pin) => pin !== undefined);
    return this.side === "whistleblower" ? pins.slice(0, 1) : pins;
  }

  request<R extends Route>(route: R, input: Input<R>, ...[options]: OptionsFor<R>): Promise<Output<R>> {
    return this.withToken((signedIn) => request(route, input, ...([signedIn] as OptionsFor<R>)), options);
  }

  requestBytes<R extends Route>(route: R, input: Input<R>, ...[options]: OptionsFor<R>): Promise<ArrayBuffer> {
    return this.withToken((signedIn) => requestBytes(route, input, ...([signedIn] as OptionsFor<R>)), options);
  }

  /** Signs an item that nobody else can read. */
  sealForSelf<K extends Kind>(place: Place<K>, body: Bodies[K]): Promise<string> {
    return this.vault.call("seal", { place, body, serverTime: serverTime() }, [null]);
  }

  /** Encrypts the unsent work, so that it can outlast the session. */
  async lockDrafts(): Promise<LockedDrafts> {
    const { texts, work } = this.drafts.keep();
    const parts = (texts.match(DRAFTS_PART) ?? []).map((text, number) =>
      this.sealForSelf(draftsPart(number), { text }),
    );
    return { parts: await Promise.all(parts), work };
  }

  /** Takes back what lockDrafts returned. It resolves to false if that is someone else's. */
  async unlockDrafts({ parts, work }: LockedDrafts): Promise<boolean> {
    const opening = parts.map((part, number) => openSigned(this.vault, part, draftsPart(number), null));
    const texts = (await Promise.all(opening)).map(({ body }) => body?.text);
    if (texts.includes(undefined)) return false;
    this.drafts.restore(texts.join(""), work);
    return true;
  }

  /** Drops the keys at once, and tells the server if it can be reached. */
  close(): void {
    this.closing.abort();
    this.drafts.discard();
    this.vault.stop();
    request("DELETE /auth/session", {}, { ...IN_BACKGROUND, token: this.token }).catch(() => {});
  }

  private async withToken<T>(send: (options: Options) => Promise<T>, options?: Options): Promise<T> {
    // The request ends with its attempt, and with the session.
    const ending = new AbortController();
    const end = () => ending.abort();
    const signals = [this.closing.signal, options?.signal];
    for (const signal of signals) signal?.addEventListener("abort", end);
    if (signals.some((signal) => signal?.aborted)) end();
    try {
      return await this.renewing(() => send({ ...options, signal: ending.signal, token: this.token }), ending.signal);
    } finally {
      for (const signal of signals) signal?.removeEventListener("abort", end);
    }
  }

  /** Sends, and does so again after signing in anew if the token has expired. */
  private async renewing<T>(send: () => Promise<T>, signal: AbortSignal): Promise<T> {
    try {
      return await send();
    } catch (error) {
      if (hasCode(error, "sign_in_ended", "totp_setup_needed")) this.onEnded();
      if (!hasCode(error, "signed_out") || signal.aborted) throw error;
    }
    try {
      this.token = await this.renewToken({ signal });
    } catch (error) {
      if (error instanceof Refusal) this.onEnded();
      throw error;
    }
    return send();
  }
}
