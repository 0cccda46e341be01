import { safeName } from "../files/savename";

/** Hands a Blob to the browser to save. It goes as plain bytes, so that the browser never opens it as our page. */
export function save(blob: Blob, name: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob.slice(0, blob.size, "application/octet-stream"));
  link.download = safeName(name);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
