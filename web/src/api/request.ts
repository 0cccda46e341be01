import type { Bytes } from "../crypto/format";
import { Failure, hasCode } from "../failure";
import { type Exchange, exchange } from "./transport";
import type { Input, Output, Route, Schemas } from "./types";

/** Seconds between tries. The last is repeated for a patient request. */
const PAUSES = [0.3, 1, 2, 4, 6];
const GATEWAY_ERRORS = [502, 503, 504];

export interface Options extends Pick<Exchange, "signal" | "onSent"> {
  token?: string;
  /** Keeps trying a lost connection until the signal aborts. */
  patient?: boolean;
  onRetry?: () => void;
  solveProof?: (challenge: string, difficulty: number) => Promise<string>;
}

/** The server's definite answer that it did not do what was asked. */
export class Refusal extends Failure {
  readonly problem: Partial<Schemas["Problem"]>;

  constructor(status: number, problem: Partial<Schemas["Problem"]>) {
    super(String(problem.code ?? (status === 413 ? "too_large" : "bad_reply")), String(problem.detail ?? ""));
    this.problem = problem;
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
  if (GATEWAY_ERRORS.includes(status)) throw new Failure("network");
  throw status >= 500 ? new Failure("server_error") : new Refusal(status, parse(data) ?? {});
}

/** An admin's creations have no id of the client's choosing, so sending one again could make two. */
const isRepeatable = (route: Route) => !route.startsWith("POST /admin/");

/** Calls a route and returns the reply's bytes. It rides out a lost connection and solves a proof of work if asked. */
export async function requestBytes<R extends Route>(
  route: R,
  input: Input<R>,
  options: Options = {},
): Promise<ArrayBuffer> {
  const request = describe(route, input as object, options);
  for (let attempt = 0; ; attempt++) {
    try {
      return await once(request);
    } catch (error) {
      if (attempt >= PAUSES.length && !options.patient) throw error;
      if (error instanceof Refusal && error.problem.challenge && options.solveProof) {
        request.headers["Letterlock-Proof"] = await options.solveProof(
          error.problem.challenge,
          Number(error.problem.difficulty),
        );
      } else if (hasCode(error, "network") && isRepeatable(route)) {
        options.onRetry?.();
        const pause = PAUSES[Math.min(attempt, PAUSES.length - 1)] ?? 0;
        await new Promise((resume) => setTimeout(resume, pause * 1000));
      } else {
        throw error;
      }
    }
  }
}

/** Like {@link requestBytes}, for a reply that is JSON or empty. */
export async function request<R extends Route>(route: R, input: Input<R>, options?: Options): Promise<Output<R>> {
  const data = await requestBytes(route, input, options);
  const reply = parse(data);
  // A captive portal's page must not pass for a confirmation.
  if (data.byteLength > 0 && reply === undefined) throw new Failure("bad_reply");
  return reply as Output<R>;
}
