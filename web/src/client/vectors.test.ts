import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import digests from "../../../protocol/testdata/questionnaire-digests.json";
import readers from "../../../protocol/testdata/readers.json";
import { headerOf, isShared, KINDS, readersOf } from "../crypto/kinds";
import { digestOf, wasAnswered } from "./questions";

const vault = { call: async (_, bytes) => createHash("sha256").update(bytes).digest("hex") };

test.each(readers)(
  "readers: $kind, guarded $guarded",
  ({ kind, guarded, from_whistleblower, from_recipient, shared }) => {
    expect(readersOf(kind, "whistleblower", guarded) ?? null).toEqual(from_whistleblower);
    expect(readersOf(kind, "recipient", guarded) ?? null).toEqual(from_recipient);
    expect(isShared(kind, guarded)).toBe(shared);
  },
);

test("every kind that goes into a report has vectors", () => {
  const inReports = Object.keys(KINDS).filter(
    (kind) => readersOf(kind, "whistleblower") || readersOf(kind, "recipient"),
  );
  expect(inReports.sort()).toEqual([...new Set(readers.map(({ kind }) => kind))].sort());
});

test.each(Object.entries(digests.digests))("questionnaire digest in %j", async (languages, digest) => {
  expect(await digestOf(vault, digests.questionnaire, languages)).toBe(digest);
});

test("both digests must match, and a malformed questionnaire matches neither", async () => {
  const { questionnaire } = digests;
  const sent = { questionnaire_sha256: digests.digests[""], shown_sha256: digests.digests.de, shown_languages: "de" };
  expect(await wasAnswered(vault, questionnaire, sent)).toBe(true);
  expect(await wasAnswered(vault, questionnaire, { ...sent, shown_languages: "en" })).toBe(false);
  expect(await wasAnswered(vault, questionnaire, { ...sent, questionnaire_sha256: sent.shown_sha256 })).toBe(false);
  expect(await wasAnswered(vault, questionnaire, { ...sent, shown_languages: "de,".repeat(22) })).toBe(false);
  expect(await wasAnswered(vault, { steps: [null] }, sent)).toBe(false);
});

test.each(
  [1, "x", [], { recipient_ids: "x" }, { recipient_ids: [1] }, { recipient_ids: [], shown_languages: {} }].map(
    (sent) => [sent],
  ),
)("a header whose sent is %j is damaged", (sent) => {
  expect(headerOf({ sent })).toBeUndefined();
});
