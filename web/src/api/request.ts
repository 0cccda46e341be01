import type { Bytes } from "../crypto/format";
import { solveProof } from "../crypto/proof";
import { Failure, hasCode } from "../failure";
import type { Changes } from "./attempt";
import { type Delay, setDelay } from "./delay";
import { type Exchange, exchange, isUntriedSize } from "./transport";
import type { Input, Output, Route, Schemas } from "./types";

/** Seconds between tries. The last is repeated for a patient request. */
const PAUSES = [0.3, 1, 2, 4, 6];
const CONTENT_TOO_LARGE = 413;
const TOO_MANY_REQUESTS = 429;
const GATEWAY_ERRORS = [502, 503, 504];
const INSUFFICIENT_STORAGE = 507;
/** How often a busy server or its proxy may put a request off. That is more often than a proof's cost can rise, or about two minutes. */
const MAX_TURNS = 32;

export interface Options extends Pick<Exchange, "signal" | "onSent"> {
  token?: string;
  /** Keeps trying a lost connection or a busy site until the signal aborts. */
  patient?: boolean;
  /** Hears why the request waits, in place of the page's own notice. */
  onDelay?: (delay: Delay) => void;
  /** Where to note what the request changes. An Attempt has it. */
  changes?: Changes | null;
}

/** For a change that no person asked for, and so nobody can cancel, such as a mark of what was read. */
export const UNATTENDED = { changes: null };

/** Signing in, uploading and probing leave nothing that a person would have to be told about. */
type Harmless = `GET ${string}` | `${string} /${"auth" | "uploads" | "admin/health"}${string}`;

const isChange = (route: Route) => !/^GET |^\w+ \/(auth|uploads|admin\/health)/.test(route);

/** A request that changes something must be given an Attempt, or be UNATTENDED. So no page can offer a Cancel that misses it. */
export type OptionsFor<R extends Route> = [R] extends [Harmless] ? [options?: Options] : [options: ChangeOptions];

export type ChangeOptions = Options & Required<Pick<Options, "changes">>;

/** For a request that nobody waits for. */
export const IN_BACKGROUND: Options = { onDelay: () => {} };

/** A definite answer, from the server or a proxy in front of it, that what was asked has not been done. */
export class Refusal extends Failure {
  readonly problem: Partial<Schemas["Problem"]>;

  constructor(status: number, problem: Partial<Schemas["Problem"]>) {
    super(
      String(problem.code ?? (status === CONTENT_TOO_LARGE ? "proxy_limit" : "bad_reply")),
      String(problem.detail ?? ""),
    );
    this.problem = problem;
    this.explainBy(problem);
  }
}

function parse(data: ArrayBuffer): object | undefined {
  try {
    return Object(JSON.parse(new TextDecoder().decode(data)));
  } catch {
    return undefined;
  }
}

function describe(route: Route, input: object, options: Options): Exchange {
  const { body, query, ...parameters } = input as Record<string, unknown>;
  const [method = "", template = ""] = route.split(" ");
  const path = template.replace(/{(\w+)}/g, (_, name: string) => encodeURIComponent(String(parameters[name])));
  const search = query ? `?${new URLSearchParams(query as Record<string, string>)}` : "";
  const headers: Record<string, string> = options.token ? { Authorization: `Bearer ${options.token}` } : {};
  if (body !== undefined)
    headers["Content-Type"] = body instanceof Uint8Array ? "application/octet-stream" : "application/json";
  const encoded = body instanceof Uint8Array ? (body as Bytes) : JSON.stringify(body);
  return {
    method,
    url: `api/v1${path}${search}`,
    headers,
    body: encoded,
    signal: options.signal,
    onSent: options.onSent,
  };
}

async function once(request: Exchange): Promise<ArrayBuffer> {
  const { status, data } = await exchange(request);
  if (status >= 200 && status < 300) return data;
  const reply: Partial<Schemas["Problem"]> = parse(data) ?? {};
  // A proxy can answer in JSON too, but does not repeat the status beside a code in words.
  const problem = reply.status === status && typeof reply.code === "string" ? reply : {};
  if (status === TOO_MANY_REQUESTS && !problem.code) throw new Failure("busy");
  if (GATEWAY_ERRORS.includes(status)) throw new Failure("network");
  // Not a refusal: the disk may have filled after the server had stored something.
  if (status === INSUFFICIENT_STORAGE) throw new Failure("disk_full");
  throw status >= 500 ? new Failure("server_error") : new Refusal(status, problem);
}

/** Makes one try, and notes in changes what it did. An earlier try that went unanswered stays so until one succeeds. */
async function noted(request: Exchange, changes: Options["changes"]): Promise<ArrayBuffer> {
  if (!changes || request.signal?.aborted) return once(request);
  const wasUnanswered = changes.unanswered.has(request);
  changes.unanswered.add(request);
  try {
    const data = await once(request);
    // A reply that is not the server's leaves the outcome unknown.
    readJSON(data);
    changes.unanswered.delete(request);
    changes.confirmed++;
    return data;
  } catch (error) {
    if (!wasUnanswered && (error instanceof Refusal || hasCode(error, "busy"))) changes.unanswered.delete(request);
    throw error;
  }
}

/** An admin's POST could act twice, unless it only asks for consequences or names what it creates by an id. */
function isRepeatable(route: Route, input: object): boolean {
  const { body, query } = input as { body?: { id?: string }; query?: { id?: string } };
  return !route.startsWith("POST /admin/") || route.endsWith("/consequences") || Boolean(body?.id ?? query?.id);
}

/** Waits for work, but no longer than until signal aborts. */
function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const cancel = () => reject(new Failure("cancelled"));
    if (signal?.aborted) cancel();
    signal?.addEventListener("abort", cancel);
    work.then(resolve, reject).finally(() => signal?.removeEventListener("abort", cancel));
  });
}

const sleep = (seconds: number, signal: AbortSignal | undefined) =>
  unlessAborted(new Promise((resume) => setTimeout(resume, seconds * 1000)), signal);

/** Whether a lost request may have been cut for its size: none so large has passed, and a small one does now. */
async function mayBeTooLarge({ body, signal }: Exchange, loss: Failure): Promise<boolean> {
  if (loss.reason !== "cut" || !isUntriedSize(body)) return false;
  return exchange({ method: "GET", url: "icon.svg", headers: {}, signal }).then(
    ({ status }) => status === 200,
    () => false,
  );
}

/** Solves a proof of work if asked, waits for a busy site, and rides out a lost connection if the request can be repeated. */
async function persist(request: Exchange, repeatable: boolean, options: Options): Promise<ArrayBuffer> {
  const { patient, signal, onDelay = (delay) => setDelay(request, delay) } = options;
  let turns = 0;
  let losses = 0;
  let cuts = 0;
  for (;;) {
    try {
      return await noted(request, options.changes);
    } catch (error) {
      const { challenge, difficulty } = error instanceof Refusal ? error.problem : {};
      if (challenge || hasCode(error, "busy")) {
        // Giving up is no refusal: it says nothing of what an earlier try achieved, or of whether a secret still works.
        if (!patient && turns++ === MAX_TURNS) throw new Failure(challenge ? "proof_needed" : "busy");
        losses = cuts = 0;
        onDelay("busy");
        if (challenge) request.headers["Letterlock-Proof"] = await solveProof(challenge, Number(difficulty), signal);
        // Pauses of different lengths keep a crowd from coming back all at once.
        else await sleep(2 + 4 * Math.random(), signal);
      } else if (hasCode(error, "network") && repeatable) {
        onDelay("reconnecting");
        cuts = (await mayBeTooLarge(request, error)) ? cuts + 1 : 0;
        if (cuts > PAUSES.length) throw new Failure("cut_off");
        if (!patient && losses === PAUSES.length) throw error;
        await sleep(PAUSES[Math.min(losses++, PAUSES.length - 1)] ?? 0, signal);
      } else {
        throw error;
      }
    }
  }
}

const send = (request: Exchange, repeatable: boolean, options: Options) =>
  persist(request, repeatable, options).finally(() => setDelay(request));

/** Calls a route and returns the reply's bytes. */
export const requestBytes = <R extends Route>(route: R, input: Input<R>, ...[options = {}]: OptionsFor<R>) =>
  send(
    describe(route, input as object, options),
    isRepeatable(route, input as object),
    isChange(route) ? options : { ...options, changes: null },
  );

function readJSON(data: ArrayBuffer): unknown {
  const reply = parse(data);
  // A captive portal's page must not pass for a confirmation.
  if (data.byteLength > 0 && reply === undefined) throw new Failure("bad_reply");
  return reply;
}

/** Like {@link requestBytes}, for a reply that is JSON or empty. */
export async function request<R extends Route>(
  route: R,
  input: Input<R>,
  ...options: OptionsFor<R>
): Promise<Output<R>> {
  return readJSON(await requestBytes(route, input, ...options)) as Output<R>;
}

/** Loads one of the client's own JSON files. */
export async function requestFile<Content>(url: string, options: Options): Promise<Content> {
  return readJSON(await send({ method: "GET", url, headers: {} }, true, options)) as Content;
}
