import { expect, test, vi } from "vitest";
import { Drafts, draftKey } from "./drafts";

const [REPLY, FILES, SETTINGS] = [draftKey("inbox/a", "reply"), draftKey("inbox/a", "files"), draftKey("site", "form")];

const attached = (_onChange, kept = []) => ({
  files: kept,
  get isEmpty() {
    return this.files.length === 0;
  },
  keep() {
    return this.files;
  },
  close: vi.fn(),
});

function afterLock(drafts) {
  const { texts, work } = drafts.keep();
  const restored = new Drafts();
  restored.restore(texts, work);
  return restored;
}

test("a value keeps its id through a change that is taken back and through the lock, and another gets its own", () => {
  const drafts = new Drafts();
  drafts.set(REPLY, "Hello");
  const id = drafts.idFor(REPLY);
  drafts.set(REPLY, "Hello!");
  drafts.set(REPLY, "Hello");
  expect(afterLock(drafts).idFor(REPLY)).toBe(id);
  drafts.set(REPLY, "Goodbye");
  expect(drafts.idFor(REPLY)).not.toBe(id);
});

test("the same text gets a new id once the first was sent", () => {
  const drafts = new Drafts();
  drafts.set(REPLY, "Yes");
  const id = drafts.idFor(REPLY);
  drafts.set(REPLY, undefined);
  drafts.set(REPLY, "Yes");
  expect(drafts.idFor(REPLY)).not.toBe(id);
});

test("work counts as unsent only while it holds something, and outlasts two locks without its page", () => {
  const drafts = new Drafts();
  const work = drafts.workFor(FILES, attached);
  expect(drafts.places).toEqual([]);
  work.files.push("a.txt");
  const later = afterLock(afterLock(drafts));
  expect(later.places).toEqual(["inbox/a"]);
  expect(later.workFor(FILES, attached).files).toEqual(["a.txt"]);
});

test("discarding one place closes its work, and leaves the others", () => {
  const drafts = new Drafts();
  drafts.set(REPLY, "Hello");
  drafts.set(SETTINGS, { name: "New" });
  const work = drafts.workFor(FILES, attached);
  work.files.push("a.txt");
  drafts.discard("inbox/a");
  expect([drafts.places, drafts.get(REPLY), work.close.mock.calls.length]).toEqual([["site"], undefined, 1]);
});
