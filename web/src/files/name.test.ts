import { expect, test } from "vitest";
import { neutralName } from "./name";

test.each([
  ["Anna's notes.PDF", "other", "file-3.pdf"],
  ["IMG_20240506.heic", "jpeg", "file-3.jpg"],
  ["screenshot", "png", "file-3.png"],
  ["mail.anna.tar.gz", "other", "file-3.tar.gz"],
  ["notes.anna", "other", "file-3"],
  ["notes.anna.docx", undefined, "file-3.docx"],
  ["invoice.pdf.exe", "other", "file-3"],
  ["pdf", "other", "file-3"],
])("%s, found to be %s, becomes %s", (original, format, expected) => {
  expect(neutralName("3", original, format)).toBe(expected);
});
