import { expect, test } from "vitest";
import { decodeText } from "./textfile";

const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  Buffer.from("café\n"),
  Buffer.from("\ufeffcafé\r\n"),
  utf16("\ufeffcafé\r"),
  utf16("café\n"),
  utf16("\ufeffcafé\n").swap16(),
  utf16("café\n").swap16(),
])("Unicode form %# reads the same", (bytes) => {
  expect(decodeText(bytes)).toEqual({ text: "café\n", guessed: false });
});

test("a code page is owned up to as a guess", () => {
  expect(decodeText(Buffer.from("café", "latin1"))).toEqual({ text: "café", guessed: true });
});
