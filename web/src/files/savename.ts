/** Makes a sender's file name safe to show and to save: no path, and nothing invisible that could disguise its ending. */
export function safeName(name: string): string {
  const cleaned = (name.length > 1000 ? name.slice(0, 500) + name.slice(-500) : name)
    .replace(/[\p{Cc}\p{Bidi_Control}\p{Cs}\u2028\u2029\\/:*?"<>|]/gu, "_")
    .replace(/^[\s.]+|[\s.]+$/g, "")
    .replace(/^(con|prn|aux|nul|(com|lpt)[\d¹²³])(?=\s*(\.|$))/i, "_$1");
  // Most file systems stop at 255 bytes. The end is kept, since it holds the type.
  const characters = [...cleaned];
  const fits = new TextEncoder().encode(cleaned).length <= 200;
  return (fits ? cleaned : [...characters.slice(0, 35), "…", ...characters.slice(-12)].join("")) || "file";
}
