/** An error whose code names a message in the catalogue, under "error.". */
export class Failure extends Error {
  readonly code: string;
  /** Set if the person may know better. The message under "override." words the button. */
  override?: () => void;
  /** Narrows the code down. It names a message under "error.<code>.", which is used if it exists. */
  reason?: string;
  /** For the message's placeholders. */
  values?: Record<string, string | number>;
  /** Set if the work that failed may have changed something, or did. It names a message under "outcome.". */
  outcome?: "unknown" | "partial";

  constructor(code: string, detail = "") {
    super(detail);
    this.code = code;
  }

  /** Takes what a problem document adds to its code. It comes from the server, and so can have any shape. */
  protected explainBy({ reason, values }: { reason?: unknown; values?: unknown }): void {
    if (typeof reason === "string") this.reason = reason;
    const plain = Object.entries(values ?? {}).filter(([, value]) => ["string", "number"].includes(typeof value));
    this.values = Object.fromEntries(plain);
  }
}

export function hasCode(error: unknown, ...codes: string[]): error is Failure {
  return error instanceof Failure && codes.includes(error.code);
}
