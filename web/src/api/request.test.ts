import { afterEach, beforeEach, expect, test, vi } from "vitest";

const CUT = "cut";
const SILENT = "silent";
const OK = { status: 204 };
const problem = (status, code, more = {}) => ({ status, body: JSON.stringify({ status, code, ...more }) });
const BUSY = { status: 429, body: "<h1>Slow down</h1>" };
const challenge = (name, difficulty = 1) => problem(429, "proof_needed", { challenge: name, difficulty });

let sent = [];
/** Gets each request, and returns its reply, CUT or SILENT. */
let answer = (_request) => OK;
let api = {};

class FakeRequest {
  upload = {};
  headers = {};
  open(method, url) {
    Object.assign(this, { method, url });
  }
  setRequestHeader(name, value) {
    this.headers[name] = value;
  }
  abort() {
    this.onloadend();
  }
  async send(body) {
    this.size = body?.length ?? 0;
    sent.push(this);
    const reply = await answer(this);
    if (reply === SILENT) return;
    if (reply !== CUT) {
      Object.assign(this, { status: reply.status, response: new TextEncoder().encode(reply.body).buffer });
      this.onload();
    }
    this.onloadend();
  }
}

beforeEach(async () => {
  sent = [];
  vi.stubGlobal("XMLHttpRequest", FakeRequest);
  vi.stubGlobal("window", globalThis);
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  // The modules remember which sizes have got through.
  vi.resetModules();
  api = { ...(await import("./request")), ...(await import("./delay")), ...(await import("./attempt")) };
});

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

/** Skips every pause, and returns "done" or the failure's code. */
async function outcome(work) {
  let result = "";
  work.then(
    () => (result = "done"),
    (error) => (result = error.code),
  );
  while (!result) await vi.advanceTimersToNextTimerAsync();
  return result;
}

const inTurn = (...replies) => (answer = () => replies.shift() ?? OK);
const salt = (options) => api.request("POST /auth/salt", { body: { username: "a" } }, options);
const segment = (options, number = 0) =>
  api.request("PUT /uploads/{id}/segments/{number}", { id: "a", number, body: new Uint8Array(2 ** 20) }, options);
const proofs = () => sent.map(({ headers }) => headers["Letterlock-Proof"]?.split(":")[0]);

test("any request solves a proof, waits for a busy site and rides out a cut, and says which it does", async () => {
  const shown = [];
  api.watchDelays(() => shown.push(api.currentDelay()));
  inTurn(BUSY, CUT, challenge("first"), challenge("dearer"));
  expect(await outcome(salt())).toBe("done");
  expect(proofs()).toEqual([undefined, undefined, undefined, "first", "dearer"]);
  expect(shown).toEqual(["busy", "reconnecting", "busy", undefined]);
});

test("segments in flight each solve their own challenge", async () => {
  answer = ({ url, headers }) => (headers["Letterlock-Proof"]?.startsWith(`${url}:`) ? OK : challenge(url, 2));
  expect(await outcome(Promise.all([0, 1, 2, 3].map((number) => segment({}, number))))).toBe("done");
  expect(sent).toHaveLength(8);
});

test("cancelling ends the work on a proof", async () => {
  const cancelling = new AbortController();
  inTurn(challenge("hard", 16));
  expect(await outcome(salt({ signal: cancelling.signal, onDelay: () => cancelling.abort() }))).toBe("cancelled");
  expect(sent).toHaveLength(1);
});

test("when a proxy stays busy, that is said, and is no refusal", async () => {
  answer = () => BUSY;
  const sending = salt();
  expect(await outcome(sending)).toBe("busy");
  await expect(sending).rejects.not.toBeInstanceOf(api.Refusal);
  expect([sent.length, api.currentDelay()]).toEqual([33, undefined]);
});

test("cuts between a busy site's answers do not add up to a lost connection", async () => {
  inTurn(...Array(10).fill([CUT, CUT, BUSY]).flat());
  expect(await outcome(salt())).toBe("done");
});

test("a patient request waits for as long as the site is busy", async () => {
  inTurn(...Array(100).fill(BUSY));
  expect(await outcome(segment({ patient: true }))).toBe("done");
});

test("an admin's creation is repeated when the site was busy, but not when it may have been made", async () => {
  inTurn(BUSY, CUT);
  expect(await outcome(api.request("POST /admin/users", { body: {} }))).toBe("network");
  expect(sent).toHaveLength(2);
});

test("an admin's creation that has an id rides out a cut", async () => {
  inTurn(CUT);
  expect(await outcome(api.request("POST /admin/users", { body: { id: "chosen" } }))).toBe("done");
});

const REFUSED = problem(409, "wrong_readers");

test.each([
  ["confirmed", [], { confirmed: 1, unanswered: 0 }],
  ["confirmed after a cut", [CUT], { confirmed: 1, unanswered: 0 }],
  ["refused", [REFUSED], { confirmed: 0, unanswered: 0 }],
  ["put off and refused", [BUSY, REFUSED], { confirmed: 0, unanswered: 0 }],
  ["refused after a cut", [CUT, REFUSED], { confirmed: 0, unanswered: 1 }],
  ["always cut", Array(9).fill(CUT), { confirmed: 0, unanswered: 1 }],
  ["met with a server error", [{ status: 500 }], { confirmed: 0, unanswered: 1 }],
  ["answered by a captive portal", [{ status: 200, body: "<h1>Log in</h1>" }], { confirmed: 0, unanswered: 1 }],
])("an attempt knows of a change that was %s", async (_, replies, expected) => {
  inTurn(...replies);
  const attempt = api.newAttempt(new AbortController().signal);
  await outcome(api.request("DELETE /reports/{id}", { id: "r" }, attempt));
  expect({ ...attempt.changes, unanswered: attempt.changes.unanswered.size }).toEqual(expected);
});

test("a cancelled change is not sent again, and one that is cancelled beforehand never leaves", async () => {
  const cancelling = new AbortController();
  const [first, second] = [api.newAttempt(cancelling.signal), api.newAttempt(cancelling.signal)];
  inTurn(CUT);
  const remove = (options) => outcome(api.request("DELETE /reports/{id}", { id: "r" }, options));
  expect(await remove({ ...first, onDelay: () => cancelling.abort() })).toBe("cancelled");
  expect(await remove(second)).toBe("cancelled");
  await vi.runAllTimersAsync();
  expect([sent.length, first.changes.unanswered.size, second.changes.unanswered.size]).toEqual([1, 1, 0]);
});

test("reading and signing in are no changes", async () => {
  answer = () => CUT;
  const attempt = api.newAttempt(new AbortController().signal);
  await outcome(api.request("GET /me", {}, attempt));
  await outcome(salt(attempt));
  expect(attempt.changes.unanswered.size).toBe(0);
});

test.each([
  [{ status: 413, body: "<h1>413 Request Entity Too Large</h1>" }, "proxy_limit"],
  [{ status: 413 }, "proxy_limit"],
  [{ status: 413, body: '{"code":413,"message":"Too large"}' }, "proxy_limit"],
  [{ status: 413, body: '{"code":"PAYLOAD_TOO_LARGE"}' }, "proxy_limit"],
  [problem(413, "too_large"), "too_large"],
])("the reply %j is the failure %s", async (reply, code) => {
  inTurn(reply);
  expect(await outcome(segment())).toBe(code);
});

/** Treats the next 20 segments as given, and answers a small request with small. */
function troubleSegments(reply, small = { status: 200 }) {
  let left = 20;
  answer = ({ size }) => (size === 0 ? small : left-- > 0 ? reply : OK);
}

test.each([true, false])(
  "a size that is always cut, while the site answers, is named (patient: %s)",
  async (patient) => {
    troubleSegments(CUT);
    expect(await outcome(segment({ patient }))).toBe("cut_off");
    expect(sent.filter(({ size }) => size > 0)).toHaveLength(6);
  },
);

test.each([
  ["the whole link is down", CUT, CUT],
  ["the link is too slow", SILENT, undefined],
  ["the server behind the proxy is down", { status: 502 }, undefined],
])("a size limit is not blamed when %s", async (_, reply, small) => {
  troubleSegments(reply, small);
  expect(await outcome(segment({ patient: true }))).toBe("done");
});

test("a size limit is not blamed once that size has got through", async () => {
  inTurn(OK);
  await outcome(segment());
  troubleSegments(CUT);
  expect(await outcome(segment({ patient: true }))).toBe("done");
});
