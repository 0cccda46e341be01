import { type Bodies, type FileBody, type Kind, MAX_FILE_SIZE, segmentCount } from "./format";

const MAX_DEPTH = 8;

const isText = (value: unknown): value is string => typeof value === "string";

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function isShallow(value: unknown, depth = MAX_DEPTH): boolean {
  if (typeof value !== "object" || value === null) return true;
  return depth > 0 && Object.values(value).every((inner) => isShallow(inner, depth - 1));
}

function isFile(body: unknown): body is FileBody {
  if (!isRecord(body)) return false;
  const { name, type, size, segments } = body;
  if (typeof size !== "number" || !Number.isInteger(size) || size < 0 || size > MAX_FILE_SIZE) return false;
  return (
    isText(name) &&
    isText(type) &&
    Array.isArray(segments) &&
    segments.length === segmentCount(size) &&
    segments.every(isText)
  );
}

const shapes: { [K in Kind]: (body: unknown) => body is Bodies[K] } = {
  answers: isRecord,
  comment: isText,
  message: isText,
  file: isFile,
  note: isText,
  label: isText,
  identity: isText,
  identity_key: isText,
  identity_request: isText,
  own_data: isRecord,
  site_key: isText,
  next_key: isText,
};

/** Reports whether a decrypted body has the shape that its kind promises. Its author may be hostile. */
export function isBody<K extends Kind>(kind: K, body: unknown): body is Bodies[K] {
  return isShallow(body) && shapes[kind](body);
}
