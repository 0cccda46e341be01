import { expect, test } from "vitest";
import { Uploads } from "./uploads";

const precautions = { removeMetadata: true, replaceName: true };
/** It never answers, so nothing is uploaded. */
const vault = { call: () => new Promise(() => {}) };
const listFor = (start, kept) => new Uploads(vault, () => {}, start, kept);
const names = (uploads) => uploads.list.map(({ name }) => name);

function pick(uploads, ...picked) {
  uploads.add(picked.map((name) => new File([name], name)));
  return uploads;
}

test("a later file gets no earlier one's name, although one of those was removed", () => {
  const first = pick(listFor(), "a.txt", "b.txt");
  first.remove(first.list[0]);
  const later = pick(listFor({ precautions, earlierFiles: 1 }), "c.txt");
  expect([...names(first), ...names(later)]).toEqual([
    "file-2.txt",
    expect.stringMatching(/^file-2-[0-9a-f]{4}\.txt$/),
  ]);
});

test("a list starts again from what it kept, with the same ids, names and choices", () => {
  const before = pick(listFor(), "a.txt", "b.txt");
  before.choose(undefined, { removeMetadata: false });
  before.remove(before.list[1]);
  const [kept, picked] = [before.keep(), before.list[0].picked];
  before.close();
  const after = pick(listFor(undefined, kept), "c.txt");
  expect([before.isEmpty, after.list[0].picked, names(after)]).toEqual([true, picked, ["file-1.txt", "file-3.txt"]]);
  expect(after.list[1].precautions.removeMetadata).toBe(false);
});

test("cancelling ends the wait for files, and sends nothing", async () => {
  const uploads = pick(listFor(), "a.txt");
  const cancelling = new AbortController();
  const attaching = uploads.attach(uploads.list, () => expect.unreachable(), cancelling.signal);
  cancelling.abort();
  await expect(attaching).rejects.toMatchObject({ code: "cancelled" });
  expect([uploads.attaching, uploads.isEmpty]).toEqual([false, false]);
});
