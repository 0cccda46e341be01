/** What one attempt's requests have done to the server so far. */
export interface Changes {
  confirmed: number;
  /** The requests that may have arrived, although no answer says so. */
  unanswered: Set<object>;
}

/** One try at something that a person asked for. Its requests take it as their options, so that Cancel reaches them. */
export interface Attempt {
  signal: AbortSignal;
  changes: Changes;
}

export const newAttempt = (signal: AbortSignal): Attempt => ({
  signal,
  changes: { confirmed: 0, unanswered: new Set() },
});
