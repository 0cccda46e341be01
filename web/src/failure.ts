/** An error whose code names a message in the catalogue, under "error.". */
export class Failure extends Error {
  readonly code: string;
  /** Set if the person may know better. The message under "override." words the button. */
  override?: () => void;

  constructor(code: string, detail = "") {
    super(detail);
    this.code = code;
  }
}

export function hasCode(error: unknown, ...codes: string[]): error is Failure {
  return error instanceof Failure && codes.includes(error.code);
}
