import type { Bytes } from "../crypto/format";

/** A stretch of the original file. */
export interface Span {
  start: number;
  end: number;
}

/** A cleaned picture is a list of parts: spans to copy, and a few bytes written anew. */
export type Part = Span | Bytes;

export const sizeOf = (parts: Part[]) =>
  parts.reduce((sum, part) => sum + ("start" in part ? part.end - part.start : part.length), 0);

/** Joins spans that touch. */
export function joined(parts: Part[]): Part[] {
  const result: Part[] = [];
  for (const part of parts) {
    const last = result[result.length - 1];
    if (last && "start" in last && "start" in part && last.end === part.start)
      result[result.length - 1] = { start: last.start, end: part.end };
    else result.push(part);
  }
  return result;
}

/** The Blob refers to the file, so nothing is read until it is. */
export const assemble = (file: Blob, parts: Part[]) =>
  new Blob(parts.map((part) => ("start" in part ? file.slice(part.start, part.end) : part)));
