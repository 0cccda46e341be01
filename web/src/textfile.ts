function markedEncoding([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

/** Reads a text file as people save them. If it is not Unicode, its code page is a guess. */
export function decodeText(bytes: Uint8Array): { text: string; guessed: boolean } {
  const read = (encoding: string) => new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/\r\n?/g, "\n");
  try {
    return { text: read(markedEncoding(bytes)), guessed: false };
  } catch {
    return { text: read("windows-1252"), guessed: true };
  }
}
